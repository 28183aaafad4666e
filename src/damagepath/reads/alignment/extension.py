"""The end of an insert where no anchor marks it: the cheapest alignment outwards from a match."""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.alignment.wavefront import (
    DELETION_EXTEND,
    DELETION_OPEN,
    INSERTION_EXTEND,
    INSERTION_OPEN,
    MISMATCH,
)
from damagepath.reads.bases import N
from damagepath.reads.layout.flanks import (
    CROPPED,
    CUT_FROM,
    LOOSE,
    MARKED,
    OVERHANG_HIGH,
    OVERHANG_LOW,
    SPACER_HIGH,
    SPACER_LOW,
    Edges,
    Flanks,
)

_BARRED = 1e9
# A flank of an unusual length costs more than a lost base, and less than an inserted one.
_UNUSUAL_FLANK = DELETION_OPEN + DELETION_EXTEND + 0.75
# Beyond the first few, a base lost from the end is cheaper than one lost inside. Otherwise a broken molecule
# would pick up chance matches in its flank.
FEW_LOST, _FURTHER_LOST = 3, 1.5
# Where unknown bases follow in place of an anchor, a loss costs this many times more, as the read is likelier garbled.
_GARBLED = 3
# Up to a limit, or half a molecule would be aligned through its adapter and be assigned.
_MOST_FOR_GARBLED = 100.0
# How many more bases the read may have than the design, between the match and the insert's end.
BAND = 16


@inner
def find_end(
    read: np.ndarray, design: np.ndarray, j: int, i: int, side: int, flanks: Flanks, edges: Edges, rows: np.ndarray
) -> tuple[int, int, int]:
    """Align outwards from between two matched bases, before `read[j]` and `design[i]`.

    Returns the read's bases that are flank, or -1 if none will do; the design's bases that were not read; and
    how far the flank's length is from a usual one. `rows` is scratch space of two rows.
    """
    head, rules = side & 1, flanks.rules[side]
    in_read, in_design = (j, i) if head else (len(read) - j, len(design) - i)
    step, origin = (-1, 0) if head else (1, -1)
    width = min(in_read, in_design + BAND)
    may_be_cut = not edges.anchored[side] and len(read) >= rules[CUT_FROM]
    may_stray = rules[LOOSE] and (not edges.anchored[side] or rules[SPACER_HIGH] > 0)
    best, best_taken, best_unread, best_stray = _BARRED, -1, 0, 0
    costs, deleting = rows[0], rows[1]
    for row in range(in_design + 1):
        diagonal, inserting, cheapest, missing = _BARRED, _BARRED, _BARRED, in_design - row
        # A crop of so many bases reaches further into the design if some of them were deleted.
        unread = missing if rules[CROPPED] and missing <= rules[CROPPED] + FEW_LOST else rules[CROPPED]
        loss = _cost_of_losing(missing - unread)
        for column in range(width + 1):
            if row == 0:
                deleting[column], cost = _BARRED, _BARRED if column else 0.0
            else:
                deleting[column] = min(costs[column] + DELETION_OPEN, deleting[column]) + DELETION_EXTEND
                cost = deleting[column]
            if row and column:
                base = read[j + origin + step * column]
                own = design[i + origin + step * row]
                cost = min(cost, diagonal + MISMATCH * ((base | own) < N and base != own))
            if column:
                inserting = min(costs[column - 1] + INSERTION_OPEN, inserting) + INSERTION_EXTEND
            cost = min(cost, inserting)
            diagonal, costs[column], cheapest = costs[column], cost, min(cheapest, cost)
            taken = in_read - column
            if may_be_cut and taken == 0 and cost < best:
                best, best_taken, best_unread, best_stray = cost, 0, missing, 0
            if cost + loss < best:
                off_edge = _off_edge(taken, side, rules, edges)
                unmarked = max(rules[OVERHANG_LOW] - taken, taken - rules[OVERHANG_HIGH], 0)
                stray = off_edge if edges.anchored[side] else min(off_edge, unmarked)
                total = cost + loss + (0 if stray == 0 else _UNUSUAL_FLANK if may_stray else _BARRED)
                if rules[MARKED] and taken and off_edge and not edges.anchored[side]:
                    total += min(_GARBLED * _cost_of_losing(in_design - unread - column), _MOST_FOR_GARBLED)
                if total < best:
                    best, best_taken, best_unread, best_stray = total, taken, unread, stray
        if cheapest >= best:
            break
    return best_taken, best_unread, best_stray


@inner
def _cost_of_losing(bases: int) -> float:
    if bases <= 0:
        return 0.0
    return DELETION_OPEN + DELETION_EXTEND * min(bases, FEW_LOST) + _FURTHER_LOST * max(bases - FEW_LOST, 0)


@inner
def _off_edge(taken: int, side: int, rules: np.ndarray, edges: Edges) -> int:
    """How far a flank's length is from the nearest that an anchor, or part of one, speaks for."""
    nearest = taken + BAND
    for k in range(edges.counts[side]):
        edge = edges.taken[side, k]
        if edge > 0:
            nearest = min(nearest, max(edge + rules[SPACER_LOW] - taken, taken - edge - rules[SPACER_HIGH], 0))
    return nearest
