"""A hit: what is known of one read, as a row of integers."""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.words import count_n

STATUSES = ("assigned", "ambiguous", "no_match", "too_short", "many_n", "unmerged")
# `OPEN` never leaves the aligner.
ASSIGNED, AMBIGUOUS, NO_MATCH, TOO_SHORT, MANY_N, UNMERGED, OPEN = range(len(STATUSES) + 1)
# The insert is `read[start:end]`, and stands for `target[first:last]`. The rest of the target was not read.
COLUMNS = 7
STATUS, TARGET, DISTANCE, START, END, FIRST, LAST = range(COLUMNS)

FAR = 1 << 30
# An N matches anything, so a read with more than one in this many bases says too little.
_BASES_PER_N = 10


@inner
def clear_hit(hit: np.ndarray, start: int, end: int) -> None:
    hit[STATUS], hit[TARGET], hit[DISTANCE], hit[START], hit[END] = NO_MATCH, -1, FAR, start, end
    hit[FIRST] = hit[LAST] = 0


@inner
def has_many_n(insert: np.ndarray) -> bool:
    return count_n(insert) * _BASES_PER_N > len(insert)


def design_span(hits: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The stretch that each assigned hit has read, on its design's own strand. `lengths` is by design."""
    reverse, length = (hits[:, TARGET] & 1).astype(bool), lengths[hits[:, TARGET] >> 1]
    first, last = hits[:, FIRST], hits[:, LAST]
    return np.where(reverse, length - last, first), np.where(reverse, length - first, last)
