"""Each read's nearest design. Seeds only propose targets; the exact distance decides."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.distance import any_distance, small_distance
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import fetch_ahead, vote_long, vote_short
from damagepath.reads.bases import N, Packed
from damagepath.reads.layout.flanks import MOST_EDGES, Flanks, find_edges

STATUSES = ("assigned", "ambiguous", "no_match", "too_short", "many_n", "unmerged")
ASSIGNED, AMBIGUOUS, NO_MATCH, TOO_SHORT, MANY_N, UNMERGED = range(len(STATUSES))
# The columns of a hit. The insert is `read[start:end]`.
STATUS, TARGET, DISTANCE, START, END = range(5)

_FAR = 1 << 30
_RARE_SEED = 32
_SMALL_DISTANCE = 10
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
    starts = reads.starts
    hits = np.empty((len(starts) - 1, 5), np.int64)
    targets = len(pool.limits)
    scratch = _Scratch(
        np.zeros((4, MOST_EDGES), np.int64),
        np.zeros(4, np.int64),
        np.empty(max(np.diff(starts).max() + 1, 2 * _SMALL_DISTANCE + 3), np.int64),
        np.zeros(targets, np.int16),
        np.empty(targets, np.int32),
    )
    _assign_all(reads, pool, flanks, proposals, scratch, hits)
    return hits


@inner
def _assign_all(
    reads: Packed, pool: Pool, flanks: Flanks, proposals: np.ndarray, scratch: _Scratch, hits: np.ndarray
) -> None:
    bases, starts = reads
    for index in range(len(hits)):
        if index + 2 < len(hits):
            one, two = (bases[starts[index + 1] : starts[index + 2]], bases[starts[index + 2] : starts[index + 3]])
            fetch_ahead(one[: pool.longest], two[: pool.longest], pool.long_seeds)
        read = bases[starts[index] : starts[index + 1]]
        _assign_read(read, pool, flanks, proposals[index], scratch, hits[index])


@inner
def _assign_read(
    read: np.ndarray, pool: Pool, flanks: Flanks, proposals: np.ndarray, scratch: _Scratch, hit: np.ndarray
) -> None:
    start, end = _find_core(read, flanks, pool, scratch)
    core = read[start:end]
    hit[STATUS], hit[TARGET], hit[DISTANCE], hit[START], hit[END] = NO_MATCH, -1, _FAR, start, end
    unknown = 0
    for k in range(len(core)):
        unknown += core[k] == N
    if unknown * _BASES_PER_N > len(core):
        hit[STATUS] = MANY_N
        return

    settled, skipped = _try_long_seeds(read, core, pool, _RARE_SEED, scratch, hit)
    if skipped and not settled:
        settled, _ = _try_long_seeds(read, core, pool, _FAR, scratch, hit)
    if not settled and pool.shortest - pool.widest_limit <= len(read) and len(core) <= pool.longest + pool.widest_limit:
        _try_short_seeds(read, core, pool, scratch, hit)
    for target in proposals:
        if target >= 0:
            _measure(read, target, pool, scratch, hit)
    if hit[TARGET] >= 0 and hit[DISTANCE] > pool.limits[hit[TARGET]]:
        hit[STATUS] = NO_MATCH


@inner
def _find_core(read: np.ndarray, flanks: Flanks, pool: Pool, scratch: _Scratch) -> tuple[int, int]:
    """Find the edges on each side, and return the stretch that is insert whichever of them holds."""
    edges, counts = scratch.edges, scratch.edge_counts
    start, end = 0, len(read)
    # A flank that takes more leaves too little to belong to any design.
    depth = max(len(read) - pool.shortest + pool.widest_limit, 0)
    for side in range(4):
        if side < 2 or flanks.stranded:
            counts[side] = find_edges(read, flanks, side, min(depth, len(read)), scratch.steps, edges)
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
    if 2 * (end - start) < pool.shortest and counts[0] + counts[1] + counts[2] + counts[3] > 4:
        return 0, len(read)
    return start, max(start, end)


@inner
def _try_long_seeds(
    read: np.ndarray, core: np.ndarray, pool: Pool, commonest: int, scratch: _Scratch, hit: np.ndarray
) -> tuple[bool, int]:
    """Measure targets by falling votes. Returns whether the hit is settled, and the seeds skipped."""
    votes, voted = scratch.votes, scratch.voted
    count, used, skipped = vote_long(core, pool.long_seeds, commonest, votes, voted)
    budget = _MOST_LONG
    level = used
    while level > 0 and used - level <= hit[DISTANCE]:
        for k in range(count):
            if votes[voted[k]] == level and budget > 0:
                _measure(read, voted[k], pool, scratch, hit)
                budget -= 1
        level -= 1
    # Below `used` the hit is nearest for certain. Beyond, a nearer target would have to lack every seed
    # where the hit has several, which is too rare to search for.
    well_seeded = hit[TARGET] >= 0 and votes[hit[TARGET]] >= 2 and skipped == 0
    settled = hit[DISTANCE] < used or well_seeded
    for k in range(count):
        votes[voted[k]] = 0
    return settled and budget > 0, skipped


@inner
def _try_short_seeds(read: np.ndarray, core: np.ndarray, pool: Pool, scratch: _Scratch, hit: np.ndarray) -> None:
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
    design = pool.bases[pool.starts[target] : pool.starts[target + 1]]
    best, best_start, best_end = min(hit[DISTANCE], pool.widest_limit) + 1, -1, 0
    for h in range(counts[head]):
        for k in range(counts[tail]):
            start, end = edges[head, h], len(read) - edges[tail, k]
            if abs(end - start - len(design)) >= best:
                continue
            distance = small_distance(design, read[start:end], min(best - 1, _SMALL_DISTANCE), steps)
            if _SMALL_DISTANCE < distance < best:
                distance = any_distance(read[start:end], pool.masks, target, len(design), steps)
            if distance < best:
                best, best_start, best_end = distance, start, end
    if best_start < 0:
        return
    if best < hit[DISTANCE]:
        hit[STATUS], hit[TARGET], hit[DISTANCE], hit[START], hit[END] = (ASSIGNED, target, best, best_start, best_end)
    elif best == hit[DISTANCE] and target >> 1 != hit[TARGET] >> 1:
        hit[STATUS] = AMBIGUOUS
