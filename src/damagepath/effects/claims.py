"""The rules for what the opening of a report may assert. docs/effects.md gives them in words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.designs.contexts import ERROR_TYPES

# An opening makes up to six kinds of claim, and should have a false one in under 5 % of studies. So each needs
# p < 0.005, which is this many of the jackknife's standard errors.
CLAIM_LEVEL, CLAIM_ERRORS, TYPE_ERRORS = 0.005, 3.04, 3.66
_ALL_CONDITIONS = 0.025
# Smaller effects than these are within what alignment, or the method's own approximations, can bring about.
LEAST_EFFECT, LEAST_RATE_CHANGE, LEAST_LOSS = 0.03, 0.03, 0.05


@dataclass(frozen=True)
class Evidence:
    """The tables of the same names in `checks/`, for one condition."""

    effects: pd.DataFrame
    shared_rates: pd.DataFrame
    context_rates: pd.DataFrame
    storage: pd.DataFrame


@dataclass(frozen=True)
class Claims:
    """All that the opening asserts of the exposure, each with its sign. What is absent is not claimed."""

    effects: dict[str, int]
    types: dict[str, int]
    shared: dict[str, int]
    contexts: dict[str, int]
    ageing: dict[str, int]


def claims(evidence: Evidence) -> Claims:
    def rates(rows: pd.DataFrame, name: str) -> dict[str, int]:
        rows = rows[(rows["p_adjusted"] < CLAIM_LEVEL) & (rows["slope"].abs() > LEAST_RATE_CHANGE)]
        return _signs(rows.set_index(name)["slope"].sort_values(key=np.abs, ascending=False))

    effects = claimed_parts(evidence.effects)
    return Claims(
        effects,
        _shown(evidence.effects, ERROR_TYPES, TYPE_ERRORS) if "mediated" in effects else {},
        rates(evidence.shared_rates, "type"),
        _without_echoes(rates(evidence.context_rates, "mediator")),
        _signs(claimed_ageing(evidence.storage)),
    )


def claimed_parts(effects: pd.DataFrame) -> dict[str, int]:
    """Of `total`, `direct` and `mediated`."""
    parts = _shown(effects, ("total", "direct", "mediated"), CLAIM_ERRORS)
    # A part with no effect in all is worth a claim only where the other part cancels it.
    return parts if "total" in parts or len(parts) == 2 else {}


def _shown(effects: pd.DataFrame, parts: tuple[str, ...], errors: float) -> dict[str, int]:
    rows = effects.set_index("part").loc[list(parts)]
    clear = rows["estimate"].abs() > np.maximum(errors * rows["se"], LEAST_EFFECT)
    return _signs(rows["estimate"][clear & (rows["low"] * rows["high"] > 0)])


def claimed_rate_changes(storage: pd.DataFrame) -> pd.Series:
    """Of one condition: the error types whose log rate has changed, and by how much."""
    return _clear(storage, "change", LEAST_RATE_CHANGE)


def claimed_ageing(storage: pd.DataFrame) -> pd.Series:
    """Those whose change depends on the exposure."""
    return _clear(storage, "exposure_change", LEAST_RATE_CHANGE / 2)


def _clear(storage: pd.DataFrame, column: str, least: float) -> pd.Series:
    rows = storage[storage["measure"].isin([*ERROR_TYPES, "fragments"])].set_index("measure")
    return rows[column][(rows[f"p_{column}_adjusted"] < CLAIM_LEVEL) & (rows[column].abs() > least)]


def few_molecules_explain(noise: pd.DataFrame) -> bool:
    """Whether chance gives most of the failures, and does so largely because the molecules are few."""
    observed, plain, copied = noise[["new_failures", "new_expected", "new_expected_molecules"]].sum()
    return bool(copied > observed / 2 and copied - plain > observed / 4)


def share_is_claimed(estimates: pd.Series, p: pd.Series) -> pd.Series:
    """For each condition's effect of the exposure on the shares."""
    return share_is_sure(p) & (estimates.abs() > LEAST_LOSS)


def share_is_sure(p: pd.Series) -> pd.Series:
    """Whatever its size. Many conditions make the level stricter."""
    return p < min(CLAIM_LEVEL, _ALL_CONDITIONS / max(p.count(), 1))


def _without_echoes(contexts: dict[str, int]) -> dict[str, int]:
    """Two deletions side by side are called a run, so runs follow any context of single deletions that they overlap."""
    singles = [name[:3] for name in contexts if name.endswith("_del")]
    return {
        name: sign
        for name, sign in contexts.items()
        if not name.endswith("_delrun")
        or not any(name[:3] == single or name[1:3] == single[:2] or name[:2] == single[1:] for single in singles)
    }


def _signs(values: pd.Series) -> dict[str, int]:
    return {name: int(np.sign(value)) for name, value in values.items()}
