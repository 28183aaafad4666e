"""Error calls from the end-to-end alignment of each insert to its design, on the design's strand."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.hits import ASSIGNED, DISTANCE, END, FIRST, LAST, START, STATUS, TARGET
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
from damagepath.reads.words import count_n, prefetch

# In the order of `ERROR_TYPES`.
TRANSITION, TRANSVERSION, DELETION, INSERTION, DELETION_RUN = range(5)
# The columns of a call. IN_READ is the error's place in the insert, turned to the design's strand.
HIT, TYPE, POSITION, LENGTH, PLACEMENTS, IN_READ = range(6)
# A design is fetched from memory this many reads before its turn.
_AHEAD, _CACHE_LINE = 4, 64


class Calls(NamedTuple):
    errors: np.ndarray
    # A row of HIT and design position for each base that an N stands for.
    blanks: np.ndarray


class _Scratch(NamedTuple):
    turned: np.ndarray
    fronts: np.ndarray
    edits: np.ndarray


@kernel
def call_errors(reads: Packed, hits: np.ndarray, targets: Packed) -> Calls:
    """The calls of all assigned reads, by read and position."""
    total = worst = longest = 0
    unknown = np.zeros(len(hits), np.int64)
    for index, hit in enumerate(hits):
        if hit[STATUS] == ASSIGNED:
            total, worst = total + hit[DISTANCE], max(worst, hit[DISTANCE])
            longest = max(longest, hit[END] - hit[START])
            unknown[index] = count_n(reads.bases[reads.starts[index] + hit[START] : reads.starts[index] + hit[END]])
    # No edit costs twice the cheapest event, so a read has at most twice as many calls as edits.
    calls = Calls(np.empty((2 * total, IN_READ + 1), np.int32), np.empty((unknown.sum(), 2), np.int32))
    scratch = _Scratch(
        np.empty(longest + PADDING, np.uint8),
        np.empty(fronts_needed(worst), np.int32),
        np.empty((2 * worst, 4), np.int64),
    )
    errors, blanks = _call_all(reads, hits, targets, unknown, scratch, calls)
    return Calls(calls.errors[:errors], calls.blanks[:blanks])


@inner
def _call_all(
    reads: Packed, hits: np.ndarray, targets: Packed, unknown: np.ndarray, scratch: _Scratch, calls: Calls
) -> tuple[int, int]:
    turned, fronts, edits = scratch
    errors = blanks = 0
    for index in range(len(hits)):
        hit = hits[index]
        _fetch_design(hits[min(index + _AHEAD, len(hits) - 1)], targets)
        if hit[STATUS] != ASSIGNED or hit[DISTANCE] + unknown[index] == 0:
            continue
        forward = hit[TARGET] & ~1
        design = targets.bases[targets.starts[forward] : targets.starts[forward + 1]]
        insert = reads.bases[reads.starts[index] + hit[START] : reads.starts[index] + hit[END]]
        first, last = hit[FIRST], hit[LAST]
        if hit[TARGET] != forward:
            for j in range(len(insert)):
                base = insert[np.uint64(len(insert) - 1 - j)]
                turned[j] = N if base == N else base ^ 3
            insert, first, last = turned[: len(insert)], len(design) - last, len(design) - first
        design = design[first:last]
        found = align(design, insert, hit[DISTANCE], fronts, edits)
        _shift_left(design, insert, edits, found)
        _report(design, insert, edits, found, index, first, calls.errors[errors:])
        errors += found
        if unknown[index]:
            blanks += _report_blanks(insert, edits, found, index, first, calls.blanks[blanks:])
    return errors, blanks


@inner
def _fetch_design(hit: np.ndarray, targets: Packed) -> None:
    forward = max(hit[TARGET], 0) & ~1
    for place in range(targets.starts[forward], targets.starts[forward + 1] + _CACHE_LINE, _CACHE_LINE):
        prefetch(targets.bases, place)


@inner
def _report_blanks(insert: np.ndarray, edits: np.ndarray, count: int, hit: int, first: int, blanks: np.ndarray) -> int:
    found = done = 0
    shift = first
    for k in range(count - 1, -2, -1):
        for j in range(done, edits[k, IN_INSERT] if k >= 0 else len(insert)):
            if insert[j] == N:
                blanks[found, 0], blanks[found, 1] = hit, j + shift
                found += 1
        if k >= 0:
            edit = edits[k]
            done = edit[IN_INSERT] + (0 if edit[KIND] == DELETED else edit[SIZE])
            shift = first + _end_in_design(edit) - done
    return found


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
def _report(
    design: np.ndarray, insert: np.ndarray, edits: np.ndarray, count: int, hit: int, first: int, calls: np.ndarray
) -> None:
    for k in range(count):
        edit, call = edits[k], calls[count - 1 - k]
        i, j, size, slide = edit[IN_DESIGN], edit[IN_INSERT], edit[SIZE], 0
        if edit[KIND] == CHANGED:
            # A and G are 0 and 2, C and T are 1 and 3.
            call[TYPE] = TRANSITION if design[i] ^ insert[j] == 2 else TRANSVERSION
        else:
            call[TYPE] = INSERTION if edit[KIND] == INSERTED else DELETION if size == 1 else DELETION_RUN
            gapped, here = (design, i) if edit[KIND] == DELETED else (insert, j)
            room = (edits[k - 1, IN_DESIGN] if k else len(design)) - _end_in_design(edit)
            while slide < room and gapped[here + slide] == gapped[here + size + slide]:
                slide += 1
        call[HIT], call[POSITION] = hit, first + (i - 1 if edit[KIND] == INSERTED else i)
        call[LENGTH], call[PLACEMENTS], call[IN_READ] = size, slide + 1, j


@inner
def _end_in_design(edit: np.ndarray) -> int:
    return edit[IN_DESIGN] + (0 if edit[KIND] == INSERTED else edit[SIZE])
