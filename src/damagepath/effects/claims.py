"""What may be asserted of the corrected effects and the site model. docs/effects.md gives the rules in words."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.stats.levels import CLAIM_LEVEL, LEAST_RATE_CHANGE

JACKKNIFE_GROUPS = 30
# The standard errors that a claim needs: of an effect, and of one error type among all.
CLAIM_ERRORS, TYPE_ERRORS = (
    stdtrit(JACKKNIFE_GROUPS - 1, 1 - CLAIM_LEVEL / 2 / tests) for tests in (1, len(ERROR_TYPES))
)
# A smaller effect is within what the method's own approximations can bring about.
LEAST_EFFECT = 0.03


def claimed_types(effects: pd.DataFrame) -> dict[str, int]:
    return _shown(effects, ERROR_TYPES, TYPE_ERRORS) if "mediated" in claimed_parts(effects) else {}


def claimed_slopes(rates: pd.DataFrame, name: str) -> dict[str, int]:
    """Of `shared_rates` by type, or of `context_rates` by mediator."""
    rates = rates[(rates["p_adjusted"] < CLAIM_LEVEL) & (rates["slope"].abs() > LEAST_RATE_CHANGE)]
    return _without_echoes(signs(rates.set_index(name)["slope"].sort_values(key=np.abs, ascending=False)))


def claimed_parts(effects: pd.DataFrame) -> dict[str, int]:
    """Of `total`, `direct` and `mediated`."""
    parts = _shown(effects, ("total", "direct", "mediated"), CLAIM_ERRORS)
    # A part with no effect in all is worth a claim only where the other part cancels it.
    return parts if "total" in parts or len(parts) == 2 else {}


def _shown(effects: pd.DataFrame, parts: tuple[str, ...], errors: float) -> dict[str, int]:
    rows = effects.set_index("part").loc[list(parts)]
    clear = rows["estimate"].abs() > np.maximum(errors * rows["se"], LEAST_EFFECT)
    return signs(rows["estimate"][clear & (rows["low"] * rows["high"] > 0)])


def _without_echoes(contexts: dict[str, int]) -> dict[str, int]:
    """Two deletions side by side are called a run, so runs follow any context of single deletions that they overlap."""
    singles = [name[:3] for name in contexts if name.endswith("_del")]
    return {
        name: sign
        for name, sign in contexts.items()
        if not name.endswith("_delrun")
        or not any(name[:3] == single or name[1:3] == single[:2] or name[:2] == single[1:] for single in singles)
    }


def signs(values: pd.Series) -> dict[str, int]:
    return {name: int(np.sign(value)) for name, value in values.items()}
