"""What may be asserted of storage. docs/storage.md gives the rules in words."""

import pandas as pd

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.stats.levels import CLAIM_LEVEL, LEAST_RATE_CHANGE

_ALL_CONDITIONS = 0.025
# A smaller change in a design's share is within what the method's own approximations can bring about.
LEAST_LOSS = 0.05


def claimed_rate_changes(storage: pd.DataFrame) -> pd.Series:
    """Of one condition: the error types whose log rate has changed, and by how much."""
    return _clear(storage, "change", LEAST_RATE_CHANGE)


def claimed_ageing(storage: pd.DataFrame) -> pd.Series:
    """Those whose change depends on the exposure."""
    return _clear(storage, "exposure_change", LEAST_RATE_CHANGE / 2)


def _clear(storage: pd.DataFrame, column: str, least: float) -> pd.Series:
    rows = storage[storage["measure"].isin([*ERROR_TYPES, "fragments"])].set_index("measure")
    return rows[column][(rows[f"p_{column}_adjusted"] < CLAIM_LEVEL) & (rows[column].abs() > least)]


def share_is_claimed(estimates: pd.Series, p: pd.Series) -> pd.Series:
    """For each condition's effect of the exposure on the shares."""
    return share_is_sure(p) & (estimates.abs() > LEAST_LOSS)


def share_is_sure(p: pd.Series) -> pd.Series:
    """Whatever its size. Many conditions make the level stricter."""
    return p < min(CLAIM_LEVEL, _ALL_CONDITIONS / max(p.count(), 1))
