"""Error calls from the end-to-end alignment of each insert to its design, on the design's strand."""

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.assignment import ASSIGNED, DISTANCE, END, START, STATUS, TARGET
from damagepath.reads.alignment.wavefront import (
    CHANGED,
    DELETED,
    IN_DESIGN,
    IN_INSERT,
    INSERTED,
    KIND,
    SIZE,
    align,
    fronts_needed,
)
from damagepath.reads.bases import PADDING, N, Packed

# In the order of `ERROR_TYPES`.
_TRANSITION, _TRANSVERSION, _DELETION, _INSERTION, _DELETION_RUN = range(5)
# The columns of a call.
HIT, TYPE, POSITION, LENGTH, PLACEMENTS = range(5)


@kernel
def call_errors(reads: Packed, hits: np.ndarray, targets: Packed) -> np.ndarray:
    """The calls of all assigned reads, by read and position."""
    total = worst = longest = 0
    for hit in hits:
        if hit[STATUS] == ASSIGNED:
            total, worst = total + hit[DISTANCE], max(worst, hit[DISTANCE])
            longest = max(longest, hit[END] - hit[START])
    # No edit costs twice the cheapest event, so a read has at most twice as many calls as edits.
    calls, edits = np.empty((2 * total, 5), np.int32), np.empty((2 * worst, 4), np.int64)
    fronts = np.empty(fronts_needed(worst), np.int32)
    return calls[: _call_all(reads, hits, targets, np.empty(longest + PADDING, np.uint8), fronts, edits, calls)]


@inner
def _call_all(
    reads: Packed,
    hits: np.ndarray,
    targets: Packed,
    turned: np.ndarray,
    fronts: np.ndarray,
    edits: np.ndarray,
    calls: np.ndarray,
) -> int:
    count = 0
    for index in range(len(hits)):
        hit = hits[index]
        if hit[STATUS] != ASSIGNED or hit[DISTANCE] == 0:
            continue
        forward = hit[TARGET] & ~1
        design = targets.bases[targets.starts[forward] : targets.starts[forward + 1]]
        insert = reads.bases[reads.starts[index] + hit[START] : reads.starts[index] + hit[END]]
        if hit[TARGET] != forward:
            for j in range(len(insert)):
                base = insert[np.uint64(len(insert) - 1 - j)]
                turned[j] = N if base == N else base ^ 3
            insert = turned[: len(insert)]
        found = align(design, insert, hit[DISTANCE], fronts, edits)
        _shift_left(design, insert, edits, found)
        _report(design, insert, edits, found, index, calls[count:])
        count += found
    return count


@inner
def _shift_left(design: np.ndarray, insert: np.ndarray, edits: np.ndarray, count: int) -> None:
    """Move each gap left over matched bases, for as long as its own bases repeat."""
    free_from = 0
    for k in range(count - 1, -1, -1):
        edit = edits[k]
        if edit[KIND] != CHANGED:
            gapped, column = (design, IN_DESIGN) if edit[KIND] == DELETED else (insert, IN_INSERT)
            while edit[IN_DESIGN] > free_from and gapped[edit[column] - 1] == gapped[edit[column] + edit[SIZE] - 1]:
                edit[IN_DESIGN] -= 1
                edit[IN_INSERT] -= 1
        free_from = _end_in_design(edit)


@inner
def _report(design: np.ndarray, insert: np.ndarray, edits: np.ndarray, count: int, hit: int, calls: np.ndarray) -> None:
    for k in range(count):
        edit, call = edits[k], calls[count - 1 - k]
        i, j, size, slide = edit[IN_DESIGN], edit[IN_INSERT], edit[SIZE], 0
        if edit[KIND] == CHANGED:
            # A and G are 0 and 2, C and T are 1 and 3.
            call[TYPE] = _TRANSITION if design[i] ^ insert[j] == 2 else _TRANSVERSION
        else:
            call[TYPE] = _INSERTION if edit[KIND] == INSERTED else _DELETION if size == 1 else _DELETION_RUN
            gapped, here = (design, i) if edit[KIND] == DELETED else (insert, j)
            room = (edits[k - 1, IN_DESIGN] if k else len(design)) - _end_in_design(edit)
            while slide < room and gapped[here + slide] == gapped[here + size + slide]:
                slide += 1
        call[HIT], call[POSITION] = hit, i - 1 if edit[KIND] == INSERTED else i
        call[LENGTH], call[PLACEMENTS] = size, slide + 1


@inner
def _end_in_design(edit: np.ndarray) -> int:
    return edit[IN_DESIGN] + (0 if edit[KIND] == INSERTED else edit[SIZE])
