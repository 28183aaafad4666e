"""Errors from the end-to-end alignment of an insert to its design, with affine gaps."""

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.assignment import ASSIGNED, DISTANCE, END, START, STATUS, TARGET
from damagepath.reads.bases import N, Packed

# In the order of `ERROR_TYPES`.
_TRANSITION, _TRANSVERSION, _DELETION, _INSERTION, _DELETION_RUN = range(5)
# The columns of a call.
HIT, TYPE, POSITION, LENGTH, PLACEMENTS = range(5)

# Costs are near minus the log frequency of each event in synthetic DNA. Two substitutions side by side
# cost less than a deletion and an insertion, so they are not mistaken for that.
MISMATCH = 6
DELETION_OPEN, DELETION_EXTEND = 3, 2
INSERTION_OPEN, INSERTION_EXTEND = 5, 3

_FAR = 1 << 28
# Alignment columns, and the traceback's flags for a gap that goes on.
_SAME, _DIFFERENT, _DELETED, _INSERTED = range(4)
_DELETION_GOES_ON, _INSERTION_GOES_ON = 4, 8


@kernel
def call_errors(reads: Packed, hits: np.ndarray, designs: Packed) -> np.ndarray:
    """The calls of all assigned reads, by read and position. `designs` holds the pool's targets."""
    damaged = np.flatnonzero((hits[:, STATUS] == ASSIGNED) & (hits[:, DISTANCE] > 0))
    total, worst, longest = 0, 0, 0
    for index in damaged:
        total += hits[index, DISTANCE]
        worst = max(worst, hits[index, DISTANCE])
        longest = max(longest, hits[index, END] - hits[index, START] + hits[index, DISTANCE])
    # No edit costs twice the cheapest event, so a read has at most twice as many calls as edits.
    calls = np.empty((2 * total, 5), np.int32)
    insert, columns = np.empty(longest, np.uint8), np.empty(2 * longest, np.uint8)
    trace = np.empty((longest + 1, 5 * worst + 3), np.uint8)
    rows = np.empty((2, 5 * worst + 3), np.int64)
    count = 0
    for index in damaged:
        forward = hits[index, TARGET] & ~1
        design = designs.bases[designs.starts[forward] : designs.starts[forward + 1]]
        first, size = reads.starts[index] + hits[index, START], hits[index, END] - hits[index, START]
        if hits[index, TARGET] == forward:
            for j in range(size):
                insert[j] = reads.bases[first + j]
        else:
            for j in range(size):
                base = reads.bases[first + size - 1 - j]
                insert[j] = N if base == N else 3 - base
        used = _align(design, insert[:size], hits[index, DISTANCE], trace, rows, columns)
        count = _report(design, insert[:size], columns[len(columns) - used :], index, calls, count)
    return calls[:count]


@inner
def _align(
    design: np.ndarray,
    insert: np.ndarray,
    distance: int,
    trace: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
) -> int:
    """Write the cheapest alignment into the end of `columns`, and return its length.

    Among equal ones, the traceback takes a match or mismatch first, and then a deletion.
    """
    at, i, j = len(columns), len(design), len(insert)
    while i > 0 and j > 0 and (design[i - 1] == insert[j - 1] or insert[j - 1] == N):
        at, i, j = at - 1, i - 1, j - 1
        columns[at] = _SAME
    shared = 0
    while shared < min(i, j) and (design[shared] == insert[shared] or insert[shared] == N):
        shared += 1
    design, insert, i, j = design[shared:i], insert[shared:j], i - shared, j - shared
    stray = _most_stray(distance, j - i)
    low = min(j - i, 0) - stray
    _fill(design, insert, low, abs(i - j) + 2 * stray + 1, trace, rows)

    state = -1
    while i > 0 or j > 0:
        cell = trace[i, j - i - low]
        if state < 0:
            state = cell & 3
        at -= 1
        columns[at] = state
        i -= state != _INSERTED
        j -= state != _DELETED
        if not (
            (state == _DELETED and cell & _DELETION_GOES_ON)
            or (state == _INSERTED and cell & _INSERTION_GOES_ON)
        ):
            state = -1
    for k in range(at - shared, at):
        columns[k] = _SAME
    return len(columns) - at + shared


@inner
def _most_stray(distance: int, growth: int) -> int:
    """How far the cheapest alignment can leave the diagonals between its two ends.

    It costs no more than the Levenshtein one, and straying takes a deletion and an insertion.
    """
    opens = DELETION_OPEN + INSERTION_OPEN
    extends = DELETION_EXTEND + INSERTION_EXTEND
    spare = (distance - abs(growth)) * max(2 * MISMATCH, opens + extends) // 2
    spare += abs(growth) * (INSERTION_OPEN if growth > 0 else DELETION_OPEN)
    return max(spare - opens, 0) // extends


@inner
def _fill(
    design: np.ndarray, insert: np.ndarray, low: int, width: int, trace: np.ndarray, rows: np.ndarray
) -> None:
    """Gotoh's recursion in a band, where cell (i, b) pairs `design[:i]` with `insert[:i + low + b]`."""
    for b in range(width + 1):
        rows[0, b] = rows[1, b] = _FAR
    rows[0, -low] = 0
    for b in range(1 - low, width):
        rows[0, b], trace[0, b] = INSERTION_OPEN + INSERTION_EXTEND * (low + b), _INSERTED
    for i in range(1, len(design) + 1):
        best = inserted = _FAR
        for b in range(max(-i - low, 0), min(width, len(insert) - i - low + 1)):
            j = i + low + b
            deleted, opened = rows[1, b + 1], rows[0, b + 1] + DELETION_OPEN
            flags = _DELETION_GOES_ON * (deleted < opened) | _INSERTION_GOES_ON * (
                inserted < best + INSERTION_OPEN
            )
            deleted = min(deleted, opened) + DELETION_EXTEND
            inserted = min(inserted, best + INSERTION_OPEN) + INSERTION_EXTEND
            base = insert[j - 1] if j > 0 else N
            different = (design[i - 1] != base) & (base != N)
            paired = rows[0, b] + MISMATCH * different if j > 0 else _FAR
            best = min(paired, deleted, inserted)
            step = int(different) if paired == best else _DELETED if deleted == best else _INSERTED
            rows[0, b], rows[1, b], trace[i, b] = best, deleted, step | flags


@inner
def _report(
    design: np.ndarray, insert: np.ndarray, columns: np.ndarray, hit: int, calls: np.ndarray, count: int
) -> int:
    """Append the calls of one alignment, and return the new count."""
    at = i = j = 0
    while at < len(columns):
        column, length, placements = columns[at], 1, 1
        if column == _SAME:
            at, i, j = at + 1, i + 1, j + 1
            continue
        if column == _DIFFERENT:
            # A and G are 0 and 2, C and T are 1 and 3.
            kind, position = _TRANSITION if design[i] ^ insert[j] == 2 else _TRANSVERSION, i
        else:
            while at + length < len(columns) and columns[at + length] == column:
                length += 1
            gapped, here = (design, i) if column == _DELETED else (insert, j)
            left, right = _slide(gapped, here, length, columns, at)
            placements += left + right
            if column == _DELETED:
                kind, position = _DELETION if length == 1 else _DELETION_RUN, i - left
            else:
                kind, position = _INSERTION, i - left - 1
        calls[count, HIT], calls[count, TYPE], calls[count, POSITION] = hit, kind, position
        calls[count, LENGTH], calls[count, PLACEMENTS] = length, placements
        count += 1
        at += length
        i += length * (column != _INSERTED)
        j += length * (column != _DELETED)
    return count


@inner
def _slide(gapped: np.ndarray, here: int, length: int, columns: np.ndarray, at: int) -> tuple[int, int]:
    """How far a gap can move each way: over matched columns, for as long as its bases repeat."""
    left = right = 0
    while (
        left < at
        and columns[at - left - 1] == _SAME
        and gapped[here - left - 1] == gapped[here + length - left - 1]
    ):
        left += 1
    after = at + length
    while (
        after + right < len(columns)
        and columns[after + right] == _SAME
        and gapped[here + right] == gapped[here + length + right]
    ):
        right += 1
    return left, right
