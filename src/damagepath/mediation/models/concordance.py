"""Harrell's concordance index in n log n time."""

import numpy as np

from damagepath.compiled import kernel


def concordance(time: np.ndarray, event: np.ndarray, risk: np.ndarray) -> float:
    """The share of comparable pairs in which the higher risk fails first; NaN without such pairs.

    As in R's survival package, an event comes before a censoring at the same time, events at the same
    time are not compared, and equal risks count a half.
    """
    order = np.lexsort((event, -time))
    ranks = np.unique(risk, return_inverse=True)[1]
    agreeing, pairs = _count_pairs(time[order].astype(float), event[order].astype(bool), ranks[order])
    return agreeing / pairs if pairs else float("nan")


@kernel
def _count_pairs(time: np.ndarray, event: np.ndarray, ranks: np.ndarray) -> tuple[float, int]:
    """Walk from the last time to the first, with the ranks of those who outlast in a Fenwick tree."""
    tree = np.zeros(len(time) + 1, np.int64)
    agreeing, pairs, entered = 0.0, 0, 0
    for row in range(len(time)):
        if not event[row]:
            continue
        while time[entered] > time[row] or not event[entered]:
            node = ranks[entered] + 1
            while node < len(tree):
                tree[node] += 1
                node += node & -node
            entered += 1
        pairs += entered
        agreeing += (_count_below(tree, ranks[row]) + _count_below(tree, ranks[row] + 1)) / 2
    return agreeing, pairs


@kernel
def _count_below(tree: np.ndarray, rank: int) -> int:
    total = 0
    while rank > 0:
        total += tree[rank]
        rank -= rank & -rank
    return total
