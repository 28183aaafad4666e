"""The rules for what the opening of a report may assert. docs/effects.md gives them in words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.designs.contexts import ERROR_TYPES

# An opening makes up to six kinds of claim, and should have a false one in under 5 % of studies. So each needs
# p < 0.005, which is this many of the jackknife's standard errors.
CLAIM_LEVEL, CLAIM_ERRORS, TYPE_ERRORS = 0.005, 3.04, 3.66
# Smaller effects than these are within what alignment, or the method's own approximations, can bring about.
LEAST_EFFECT, LEAST_RATE_CHANGE, _LEAST_LOSS = 0.03, 0.03, 0.05


@dataclass(frozen=True)
class Evidence:
    """The tables of the same names in `checks/`."""

    effects: pd.DataFrame
    shared_rates: pd.DataFrame
    context_rates: pd.DataFrame
    storage: pd.DataFrame
    storage_rates: pd.DataFrame
    loss: pd.DataFrame


@dataclass(frozen=True)
class Claims:
    """All that the opening asserts of the exposure, each with its sign. What is absent is not claimed."""

    effects: dict[str, int]
    types: dict[str, int]
    shared: dict[str, int]
    contexts: dict[str, int]
    ageing: dict[str, int]


def claims(evidence: Evidence) -> Claims:
    table = evidence.effects.set_index("part")

    def shown(parts: list[str], errors: float) -> dict[str, int]:
        rows = table.loc[parts]
        clear = (rows["estimate"].abs() > np.maximum(errors * rows["se"], LEAST_EFFECT)) & (
            rows["low"] * rows["high"] > 0
        )
        return _signs(rows["estimate"][clear])

    def rates(rows: pd.DataFrame, name: str) -> dict[str, int]:
        rows = rows[(rows["p_adjusted"] < CLAIM_LEVEL) & (rows["slope"].abs() > LEAST_RATE_CHANGE)]
        return _signs(rows.set_index(name)["slope"].sort_values(key=np.abs, ascending=False))

    effects = shown(["total", "direct", "mediated"], CLAIM_ERRORS)
    # A part with no effect in all is worth a claim only where the other part cancels it.
    if "total" not in effects and len(effects) < 2:
        effects = {}
    trends = evidence.storage[evidence.storage["measure"].isin([*ERROR_TYPES, "fragments", "molecules"])].set_index(
        "measure"
    )
    by_the_end = trends["exposure_slope"].abs() * evidence.loss["time"].max()
    least = np.where(trends.index == "molecules", _LEAST_LOSS, LEAST_RATE_CHANGE / 2)
    ageing = trends["exposure_slope"][(trends["p_exposure_adjusted"] < CLAIM_LEVEL) & (by_the_end > least)]
    return Claims(
        effects,
        shown(list(table.index[3:]), TYPE_ERRORS) if "mediated" in effects else {},
        rates(evidence.shared_rates, "type"),
        _without_echoes(rates(evidence.context_rates, "mediator")),
        _signs(ageing),
    )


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
