"""The best candidate for each slot."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed

# The sign that makes more of each score better.
_BETTER = {"errors": -1, "loss": 1, "loss_risk": -1}


def checked_slots(slots: Iterable[object], names: Sequence[str] | pd.Index, source: str = "") -> pd.Series:
    if not isinstance(slots, Iterable):
        raise DamagepathError(f"Slots cannot be given as {type(slots).__name__}. Give a list with each design's slot.")
    given = pd.Series(list(slots), dtype=object)
    if len(given) != len(names):
        raise DamagepathError(f"There are {len(given):,} slots for {len(names):,} designs. Give each design its slot.")
    if (empty := given.isna() | (given == "")).any():
        lacking = listed(np.asarray(names)[empty])
        raise DamagepathError(f"{source}The designs {lacking} have no slot. Give each one, or remove them.")
    return given


def best_of_each(scores: pd.DataFrame, sequences: pd.Series, slots: pd.Series, by: Sequence[str]) -> pd.DataFrame:
    """In the order in which the slots first appear.

    Errors and loss add on one scale: the logarithm of a design's share of error-free reads is its loss less its errors.
    """
    merit = sum(_BETTER[name] * scores[name] for name in by)
    best, groups = pd.Series(merit).groupby(slots, sort=False).idxmax(), scores.groupby(slots, sort=False)
    chosen = scores.loc[best].reset_index(drop=True)
    chosen.insert(1, "sequence", sequences.to_numpy()[best])
    gains = {
        f"{name}_gain": sign * (chosen[name] - groups[name].mean().to_numpy()) + 0.0
        for name, sign in _BETTER.items()
        if name in scores
    }
    head = pd.DataFrame({"slot": best.index, "candidates": groups.size().to_numpy()})
    return pd.concat([head, chosen.assign(**gains)], axis="columns")
