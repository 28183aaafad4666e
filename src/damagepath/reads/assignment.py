"""Each read's nearest design. Seeds only propose targets; the exact distance decides."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.bases import N, Packed
from damagepath.reads.distance import prefix_steps
from damagepath.reads.flanks import MOST_EDGES, Flanks, find_edges
from damagepath.reads.pool import Pool
from damagepath.reads.seeding import vote_long, vote_short

STATUSES = ("assigned", "ambiguous", "no_match", "too_short", "many_n", "unmerged")
ASSIGNED, AMBIGUOUS, NO_MATCH, TOO_SHORT, MANY_N, UNMERGED = range(len(STATUSES))
# The columns of a hit. The insert is `read[start:end]`.
STATUS, TARGET, DISTANCE, START, END = range(5)

_FAR = 1 << 30
_RARE_SEED = 32
# Caps on the targets measured for one read, which keep its cost apart from the pool's size.
_MOST_LONG, _MOST_SHORT = 512, 16
# An N matches anything, so a read with more than one in this many bases says too little.
_BASES_PER_N = 10


class _Scratch(NamedTuple):
    edges: np.ndarray
    edge_counts: np.ndarray
    steps: np.ndarray
    votes: np.ndarray
    voted: np.ndarray


@kernel
def assign(reads: Packed, pool: Pool, flanks: Flanks, proposals: np.ndarray) -> np.ndarray:
    """One hit for each read. `proposals` has further targets to try for each, padded with -1."""
    bases, starts = reads
    hits = np.empty((len(starts) - 1, 5), np.int64)
    targets = len(pool.limits)
    scratch = _Scratch(
        np.zeros((4, MOST_EDGES), np.int64),
        np.zeros(4, np.int64),
        np.empty(np.diff(starts).max() + 1, np.int64),
        np.zeros(targets, np.int16),
        np.empty(targets, np.int32),
    )
    for index in range(len(hits)):
        _assign_read(
            bases[starts[index] : starts[index + 1]], pool, flanks, proposals[index], scratch, hits[index]
        )
    return hits


@inner
def _assign_read(
    read: np.ndarray, pool: Pool, flanks: Flanks, proposals: np.ndarray, scratch: _Scratch, hit: np.ndarray
) -> None:
    start, end = _find_core(read, flanks, scratch)
    core = read[start:end]
    hit[STATUS], hit[TARGET], hit[DISTANCE], hit[START], hit[END] = NO_MATCH, -1, _FAR, start, end
    unknown = 0
    for base in core:
        unknown += base == N
    if unknown * _BASES_PER_N > len(core):
        hit[STATUS] = MANY_N
        return

    proven, skipped = _try_long_seeds(read, core, pool, _RARE_SEED, scratch, hit)
    if skipped and not proven:
        proven, _ = _try_long_seeds(read, core, pool, _FAR, scratch, hit)
    if (
        not proven
        and pool.shortest - pool.widest_limit <= len(read)
        and len(core) <= pool.longest + pool.widest_limit
    ):
        _try_short_seeds(read, core, pool, scratch, hit)
    for target in proposals:
        if target >= 0:
            _measure(read, target, pool, scratch, hit)
    if hit[TARGET] >= 0 and hit[DISTANCE] > pool.limits[hit[TARGET]]:
        hit[STATUS] = NO_MATCH


@inner
def _find_core(read: np.ndarray, flanks: Flanks, scratch: _Scratch) -> tuple[int, int]:
    """Find the edges on each side, and return the stretch that is insert whichever of them holds."""
    edges, counts = scratch.edges, scratch.edge_counts
    start, end = 0, len(read)
    for side in range(4):
        if side < 2 or flanks.stranded:
            counts[side] = find_edges(read, flanks, side, scratch.steps, edges)
        else:
            counts[side] = counts[side - 2]
            for k in range(counts[side]):
                edges[side, k] = edges[side - 2, k]
        for k in range(counts[side]):
            if side & 1:
                start = max(start, edges[side, k])
            else:
                end = min(end, len(read) - edges[side, k])
    # A design that holds a flank's sequence can leave too little to seed from.
    if 3 * (end - start) < len(read) and counts[0] + counts[1] + counts[2] + counts[3] > 4:
        return 0, len(read)
    return start, max(start, end)


@inner
def _try_long_seeds(
    read: np.ndarray, core: np.ndarray, pool: Pool, commonest: int, scratch: _Scratch, hit: np.ndarray
) -> tuple[bool, int]:
    """Measure targets by falling votes. Returns whether the hit is proven nearest, and the seeds skipped."""
    votes, voted = scratch.votes, scratch.voted
    count, used, skipped = vote_long(core, pool.long_seeds, commonest, votes, voted, scratch.steps)
    budget = _MOST_LONG
    level = used
    while level > 0 and used - level <= hit[DISTANCE]:
        for k in range(count):
            if votes[voted[k]] == level and budget > 0:
                _measure(read, voted[k], pool, scratch, hit)
                budget -= 1
        level -= 1
    for k in range(count):
        votes[voted[k]] = 0
    return hit[DISTANCE] < used and budget > 0, skipped


@inner
def _try_short_seeds(
    read: np.ndarray, core: np.ndarray, pool: Pool, scratch: _Scratch, hit: np.ndarray
) -> None:
    votes, voted = scratch.votes, scratch.voted
    lowest = max(min(pool.shortest - len(core), 0), -pool.widest_limit)
    highest = min(max(pool.longest - len(core), 0), pool.widest_limit)
    count = vote_short(core, pool.short_seeds, lowest, highest, votes, voted)
    for _ in range(min(count, _MOST_SHORT)):
        leader = voted[0]
        for k in range(count):
            if votes[voted[k]] > votes[leader]:
                leader = voted[k]
        votes[leader] = 0
        _measure(read, leader, pool, scratch, hit)
    for target in range(len(votes)):
        votes[target] = 0


@inner
def _measure(read: np.ndarray, target: int, pool: Pool, scratch: _Scratch, hit: np.ndarray) -> None:
    """Update the hit with the target's distance, at the edges that suit it best."""
    if target == hit[TARGET]:
        return
    edges, counts, steps = scratch.edges, scratch.edge_counts, scratch.steps
    tail, head = 2 * (target & 1), 2 * (target & 1) + 1
    length = pool.starts[target + 1] - pool.starts[target]
    # An insert that is longer than this is too far from every design.
    longest = pool.longest + pool.widest_limit
    furthest = 0
    for k in range(counts[tail]):
        furthest = max(furthest, len(read) - edges[tail, k])
    best, best_start, best_end = _FAR, 0, 0
    for h in range(counts[head]):
        start = edges[head, h]
        prefix_steps(read[start : min(furthest, start + longest)], pool.masks, target, length, steps)
        for k in range(counts[tail]):
            end = len(read) - edges[tail, k]
            if 0 <= end - start <= longest:
                distance = length
                for j in range(end - start):
                    distance += steps[j]
                if distance < best:
                    best, best_start, best_end = distance, start, end
    if best < hit[DISTANCE]:
        hit[STATUS], hit[TARGET], hit[DISTANCE], hit[START], hit[END] = (
            ASSIGNED,
            target,
            best,
            best_start,
            best_end,
        )
    elif best == hit[DISTANCE] and best < _FAR and target >> 1 != hit[TARGET] >> 1:
        hit[STATUS] = AMBIGUOUS
