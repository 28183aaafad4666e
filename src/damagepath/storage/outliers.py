"""Tubes that are unlike their replicates. They are named, and stay in the analysis."""

from itertools import combinations

import numpy as np
import pandas as pd

from damagepath.files.schemas import RATES
from damagepath.storage.shares import drift_between

# A tube stands out if it differs this many times as much as other tubes do, and by at least this much beyond them.
_TIMES_USUAL, _LEAST_DRIFT, _LEAST_RATE_CHANGE = 1.5, 0.1, 0.25
_CLEAR_ERRORS = 3


def unlike_replicates(libraries: pd.DataFrame, reads: np.ndarray) -> pd.Series:
    """For each row of the accounting table, how it differs, or nothing. `reads` has a row for each."""
    libraries = libraries.reset_index(drop=True)
    groups = [rows for rows in libraries.groupby(["condition", "time", "role"]).indices.values() if len(rows) > 1]
    drifts = {pair: drift_between(*reads[list(pair)]) for rows in groups for pair in combinations(rows, 2)}
    shares = {pair: max(each.excess - _CLEAR_ERRORS * each.variance**0.5, 0) ** 0.5 for pair, each in drifts.items()}
    sizes = {pair: max(each.excess, 0) ** 0.5 for pair, each in drifts.items()}
    errors = libraries[RATES].sum(axis="columns").to_numpy()
    rates = {(a, b): abs(np.log(errors[a] / errors[b])) if errors[a] * errors[b] else 0.0 for a, b in drifts}
    found = pd.Series("", libraries.index)
    for what, apart, usual, least in (
        ("its shares", shares, sizes, _LEAST_DRIFT),
        ("its error rate", rates, rates, _LEAST_RATE_CHANGE),
    ):
        for rows in groups:
            for k in _standing_out(rows, apart, usual, least):
                found[k] = f"{found[k]} and {what}" if found[k] else what
    return found.set_axis(libraries["library"])


def _standing_out(
    rows: np.ndarray, apart: dict[tuple[int, int], float], sizes: dict[tuple[int, int], float], least: float
) -> list[int]:
    """Those far from each of their replicates. Of two that differ, nothing tells which is the odd one."""
    found = []
    for k in rows:
        nearest = min(apart[pair] for pair in combinations(rows, 2) if k in pair)
        among_others = [sizes[pair] for pair in combinations(rows, 2) if k not in pair]
        usual = among_others or [size for pair, size in sizes.items() if k not in pair]
        if usual and nearest > max(np.hypot(least, np.median(usual)), _TIMES_USUAL * np.median(usual)):
            found.append(k)
    return found
