"""The cheapest end-to-end alignment under affine gap costs, by wavefronts (Marco-Sola et al., 2021).

For each cost and diagonal, a front holds the furthest design position that can be reached. The work
follows the number of errors and not the length.
"""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.words import extend

# Costs are near minus the log frequency of each event in synthetic DNA. Two substitutions side by side
# cost less than a deletion and an insertion, so they are not mistaken for that.
MISMATCH = 6
DELETION_OPEN, DELETION_EXTEND = 3, 2
INSERTION_OPEN, INSERTION_EXTEND = 5, 3
DEAREST_EDIT = INSERTION_OPEN + INSERTION_EXTEND

# The kinds of edit, which also index the fronts: of all alignments, and of those that end in each gap.
CHANGED, DELETED, INSERTED = range(3)
# The columns of an edit: where it begins in the design and in the insert.
KIND, IN_DESIGN, IN_INSERT, SIZE = range(4)
_UNREACHED = -(1 << 20)


@inner
def align(design: np.ndarray, insert: np.ndarray, distance: int, fronts: np.ndarray, edits: np.ndarray) -> int:
    """Write the edits into `edits`, last first, and return how many there are.

    `fronts` is scratch space, of the shape (costs, diagonals, 3) that `fronts_needed` gives.
    """
    growth = len(insert) - len(design)
    stray = _most_stray(distance, growth)
    # Column b is the diagonal b + low, and row r the cost r - DEAREST_EDIT. The margins stay unreached.
    low, width = min(growth, 0) - stray - 1, abs(growth) + 2 * stray + 3
    for row in range(DEAREST_EDIT + 1):
        for b in range(width):
            fronts[row, b, CHANGED] = fronts[row, b, DELETED] = fronts[row, b, INSERTED] = _UNREACHED
    row = DEAREST_EDIT
    fronts[row, -low, CHANGED] = extend(design, insert, 0, 0)
    while fronts[row, growth - low, CHANGED] < len(design):
        row += 1
        _advance(design, insert, fronts, row, low, width)
    return _trace_back(fronts, row, growth - low, low, len(design), len(insert), edits)


@inner
def fronts_needed(distance: int) -> tuple[int, int, int]:
    return DEAREST_EDIT * (distance + 1) + 1, 3 * distance + 3, 3


@inner
def _most_stray(distance: int, growth: int) -> int:
    """How far the cheapest alignment can leave the diagonals between its two ends.

    It costs no more than the Levenshtein one, and straying takes a deletion and an insertion.
    """
    opens, extends = DELETION_OPEN + INSERTION_OPEN, DELETION_EXTEND + INSERTION_EXTEND
    spare = (distance - abs(growth)) * max(2 * MISMATCH, opens + extends) // 2
    spare += abs(growth) * (INSERTION_OPEN if growth > 0 else DELETION_OPEN)
    return max(spare - opens, 0) // extends


@inner
def _advance(design: np.ndarray, insert: np.ndarray, fronts: np.ndarray, row: int, low: int, width: int) -> None:
    changed_from = fronts[row - MISMATCH]
    deletion_opens, deletion_extends = (fronts[row - DELETION_OPEN - DELETION_EXTEND], fronts[row - DELETION_EXTEND])
    insertion_opens, insertion_extends = fronts[row - DEAREST_EDIT], fronts[row - INSERTION_EXTEND]
    front = fronts[row]
    for b in (0, width - 1):
        front[b, CHANGED] = front[b, DELETED] = front[b, INSERTED] = _UNREACHED
    for b in range(1, width - 1):
        last = min(len(design), len(insert) - b - low)
        deleted = _within(max(deletion_opens[b + 1, CHANGED], deletion_extends[b + 1, DELETED]) + 1, last)
        inserted = _within(max(insertion_opens[b - 1, CHANGED], insertion_extends[b - 1, INSERTED]), last)
        best = max(_within(changed_from[b, CHANGED] + 1, last), deleted, inserted)
        front[b, DELETED], front[b, INSERTED] = deleted, inserted
        front[b, CHANGED] = extend(design, insert, best, best + b + low) if best >= 0 else _UNREACHED


@inner
def _within(position: int, last: int) -> int:
    return position if position <= last else _UNREACHED


@inner
def _trace_back(fronts: np.ndarray, row: int, b: int, low: int, designed: int, read: int, edits: np.ndarray) -> int:
    """Among edits that reach equally far, a substitution is taken first, and then a deletion."""
    count = 0
    while row > DEAREST_EDIT:
        changed = _within(fronts[row - MISMATCH, b, CHANGED] + 1, min(designed, read - b - low))
        i, size = max(changed, fronts[row, b, DELETED], fronts[row, b, INSERTED]), 1
        if i == changed:
            kind, i, row = CHANGED, i - 1, row - MISMATCH
        elif i == fronts[row, b, DELETED]:
            while fronts[row - DELETION_EXTEND * size, b + size, DELETED] == i - size >= 0:
                size += 1
            kind, i, b, row = DELETED, i - size, b + size, row - DELETION_OPEN - DELETION_EXTEND * size
        else:
            while fronts[row - INSERTION_EXTEND * size, b - size, INSERTED] == i:
                size += 1
            kind, b, row = INSERTED, b - size, row - INSERTION_OPEN - INSERTION_EXTEND * size
        edits[count, KIND], edits[count, SIZE] = kind, size
        edits[count, IN_DESIGN], edits[count, IN_INSERT] = i, i + b + low
        count += 1
    return count
