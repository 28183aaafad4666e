"""Harrell's concordance index in n log n time."""

import numpy as np

from damagepath.compiled import kernel


def concordance(time: np.ndarray, event: np.ndarray, risk: np.ndarray, start: np.ndarray | None = None) -> float:
    """The share of comparable pairs in which the higher risk fails first; NaN without such pairs.

    As in R's survival package, an event comes before a censoring at the same time, events at the same
    time are not compared, and equal risks count a half. A row is compared only with events from its `start` on.
    """
    order = np.lexsort((event, -time))
    ranks = np.unique(risk, return_inverse=True)[1]
    first = np.full(len(time), -np.inf) if start is None else start[order].astype(float)
    rows = time[order].astype(float), event[order].astype(bool), ranks[order]
    agreeing, pairs = _count_pairs(*rows, first, np.argsort(-first))
    return agreeing / pairs if pairs else float("nan")


@kernel
def _count_pairs(
    time: np.ndarray, event: np.ndarray, ranks: np.ndarray, start: np.ndarray, latest_first: np.ndarray
) -> tuple[float, int]:
    """Walk from the last time to the first, with the ranks of those who outlast in a Fenwick tree."""
    tree = np.zeros(len(time) + 1, np.int64)
    agreeing, pairs, added, removed = 0.0, 0, 0, 0
    for row in range(len(time)):
        if not event[row]:
            continue
        while time[added] > time[row] or not event[added]:
            _change(tree, ranks[added], 1)
            added += 1
        while start[latest_first[removed]] > time[row]:
            _change(tree, ranks[latest_first[removed]], -1)
            removed += 1
        pairs += added - removed
        agreeing += (_count_below(tree, ranks[row]) + _count_below(tree, ranks[row] + 1)) / 2
    return agreeing, pairs


@kernel
def _change(tree: np.ndarray, rank: int, by: int) -> None:
    node = rank + 1
    while node < len(tree):
        tree[node] += by
        node += node & -node


@kernel
def _count_below(tree: np.ndarray, rank: int) -> int:
    total = 0
    while rank > 0:
        total += tree[rank]
        rank -= rank & -rank
    return total
