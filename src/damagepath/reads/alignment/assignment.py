"""Each read's nearest design. Seeds only propose targets; the exact distance decides."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.distance import bounded_distance, small_distance
from damagepath.reads.alignment.hits import (
    AMBIGUOUS,
    ASSIGNED,
    COLUMNS,
    DISTANCE,
    END,
    FIRST,
    LAST,
    MANY_N,
    NO_MATCH,
    OPEN,
    START,
    STATUS,
    TARGET,
    clear_hit,
    has_many_n,
)
from damagepath.reads.alignment.pool import Pool, fetch_target
from damagepath.reads.alignment.seeding import (
    ANY_SEED,
    RARE_SEED,
    fetch_ahead,
    put_leaders_first,
    vote_long,
    vote_short,
)
from damagepath.reads.bases import Packed
from damagepath.reads.layout.flanks import Edges, Flanks, find_edges, is_open, new_edges

_SMALL_DISTANCE = 5
# Caps on the targets measured for one read, which keep its cost apart from the pool's size.
MOST_LONG, _MOST_SHORT, _MOST_SHORT_OF_ONE_STRAND = 512, 18, 10


class _Scratch(NamedTuple):
    thorough: bool
    edges: Edges
    # For each strand, whether the read's edges are all that there is to choose from.
    closed: np.ndarray
    steps: np.ndarray
    votes: np.ndarray
    voted: np.ndarray


@kernel
def assign(reads: Packed, pool: Pool, flanks: Flanks, proposals: np.ndarray, thorough: bool) -> np.ndarray:
    """One hit for each read. `proposals` has further targets to try for each, padded with -1.

    A read whose flanks do not show where its insert ends gets the status `OPEN`, and is left to `open_ends`.
    If they show it on one strand only, that strand is searched to the end only if `thorough`.
    """
    starts = reads.starts
    hits = np.empty((len(starts) - 1, COLUMNS), np.int64)
    targets = len(pool.limits)
    scratch = _Scratch(
        thorough,
        new_edges(),
        np.zeros(2, np.bool_),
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
            fetch_ahead(one[: pool.longest], two[: pool.longest], pool.long_seeds, pool.long_seeds.k)
        read = bases[starts[index] : starts[index + 1]]
        _assign_read(read, pool, flanks, proposals[index], scratch, hits[index])


@inner
def _assign_read(
    read: np.ndarray, pool: Pool, flanks: Flanks, proposals: np.ndarray, scratch: _Scratch, hit: np.ndarray
) -> None:
    edges, closed = scratch.edges, scratch.closed
    find_edges(read, flanks, scratch.steps, edges)
    for strand in range(2):
        tail, head = 2 * strand, 2 * strand + 1
        closed[strand] = not (is_open(len(read), flanks, edges, tail) or is_open(len(read), flanks, edges, head))
    start, end = find_core(len(read), edges, pool.shortest)
    core = read[start:end]
    clear_hit(hit, start, end)
    if not (closed[0] or closed[1]):
        hit[STATUS] = OPEN
        return
    if has_many_n(core):
        hit[STATUS] = MANY_N if closed[0] and closed[1] else OPEN
        return

    settled, skipped = False, 0
    for attempt in range(2):
        if attempt == 0 or (skipped and not settled):
            settled, skipped = _try_long_seeds(read, core, pool, ANY_SEED if attempt else RARE_SEED, scratch, hit)
    found = settled and hit[DISTANCE] <= pool.limits[hit[TARGET]]
    if not (found or scratch.thorough or (closed[0] and closed[1])):
        hit[STATUS] = OPEN
        return
    if not settled and pool.shortest - pool.widest_limit <= len(read) and len(core) <= pool.longest + pool.widest_limit:
        _try_short_seeds(read, core, pool, scratch, hit)
    for target in proposals:
        if target >= 0:
            _measure(read, target, False, pool, scratch, hit)
    if hit[TARGET] >= 0 and hit[DISTANCE] > pool.limits[hit[TARGET]]:
        hit[STATUS] = NO_MATCH


@inner
def find_core(read_length: int, edges: Edges, shortest_design: int) -> tuple[int, int]:
    """The stretch of a read that is insert whichever of its edges holds."""
    taken, counts, _ = edges
    start, end = 0, read_length
    for side in range(4):
        for k in range(counts[side]):
            if side & 1:
                start = max(start, taken[side, k])
            else:
                end = min(end, read_length - taken[side, k])
    # A design that holds a flank's sequence can leave too little to seed from.
    if 2 * (end - start) < shortest_design and counts[0] + counts[1] + counts[2] + counts[3] > 4:
        return 0, read_length
    return start, max(start, end)


@inner
def _try_long_seeds(
    read: np.ndarray, core: np.ndarray, pool: Pool, commonest: int, scratch: _Scratch, hit: np.ndarray
) -> tuple[bool, int]:
    """Measure targets by falling votes. Returns whether the hit is settled, and the seeds skipped."""
    votes, voted = scratch.votes, scratch.voted
    count, used, skipped = vote_long(core, pool.long_seeds, pool.long_seeds.k, commonest, votes, voted)
    budget = MOST_LONG
    level = used
    while level > 0 and used - level <= hit[DISTANCE]:
        for k in range(count):
            if votes[voted[k]] == level and budget > 0:
                _measure(read, voted[k], 2 * level > used, pool, scratch, hit)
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
    strands = (0 if scratch.closed[0] else 1, 1 if scratch.closed[1] else 0)
    count = vote_short(core, pool.short_seeds, strands, (lowest, highest), votes, voted)
    most = _MOST_SHORT if strands[0] < strands[1] else _MOST_SHORT_OF_ONE_STRAND
    leaders = voted[: put_leaders_first(votes, voted[:count], most)]
    for target in leaders:
        fetch_target(pool, target)
    for target in leaders:
        _measure(read, target, False, pool, scratch, hit)
    for target in range(len(votes)):
        votes[target] = 0


@inner
def _measure(read: np.ndarray, target: int, near: bool, pool: Pool, scratch: _Scratch, hit: np.ndarray) -> None:
    """Update the hit with the target's distance, at the edges that suit it best. It is likely small if `near`."""
    if target == hit[TARGET] or not scratch.closed[target & 1]:
        return
    (edges, counts, _), steps = scratch.edges, scratch.steps
    tail, head = 2 * (target & 1), 2 * (target & 1) + 1
    design = pool.bases[pool.starts[target] : pool.starts[target + 1]]
    best, best_start, best_end, distance = min(hit[DISTANCE], pool.widest_limit) + 1, -1, 0, 0
    for h in range(counts[head]):
        for k in range(counts[tail]):
            start, end = edges[head, h], len(read) - edges[tail, k]
            if abs(end - start - len(design)) >= best:
                continue
            if near:
                distance = small_distance(design, read[start:end], min(best - 1, _SMALL_DISTANCE), steps)
            if not near or _SMALL_DISTANCE < distance < best:
                distance = bounded_distance(read[start:end], pool.masks, target, len(design), best - 1, steps)
            if distance < best:
                best, best_start, best_end = distance, start, end
    if best_start < 0:
        return
    if best < hit[DISTANCE]:
        hit[STATUS], hit[TARGET], hit[DISTANCE], hit[START], hit[END] = (ASSIGNED, target, best, best_start, best_end)
        hit[FIRST], hit[LAST] = 0, len(design)
    elif best == hit[DISTANCE] and target >> 1 != hit[TARGET] >> 1:
        hit[STATUS] = AMBIGUOUS
