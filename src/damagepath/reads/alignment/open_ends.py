"""Assignment of reads whose flanks do not show where the insert ends, or that hold only part of it.

Each target that seeds propose is first located in the read, and its ends are worked out from there.
"""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.assignment import MOST_LONG, find_core
from damagepath.reads.alignment.chaining import (
    IN_DESIGN,
    IN_READ,
    PREVIOUS,
    SCORE,
    SIZE,
    Chains,
    best_chain,
    new_chains,
)
from damagepath.reads.alignment.distance import distance_within, small_distance
from damagepath.reads.alignment.extension import BAND, FEW_LOST, find_end
from damagepath.reads.alignment.hits import (
    AMBIGUOUS,
    ASSIGNED,
    COLUMNS,
    DISTANCE,
    END,
    FAR,
    FIRST,
    LAST,
    MANY_N,
    START,
    STATUS,
    TARGET,
    clear_hit,
    has_many_n,
)
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import ANY_SEED, RARE_SEED, put_leaders_first, vote_long, vote_short
from damagepath.reads.bases import Packed
from damagepath.reads.layout.flanks import (
    CROPPED,
    CUT_FROM,
    OVERHANG_HIGH,
    OVERHANG_LOW,
    Edges,
    Flanks,
    find_edges,
    is_open,
    new_edges,
)

_MOST_SHORT, _OWN_VOTES = 4, 4
# The alignment of an end begins this far inside the outermost match, whose last bases may be there by chance.
_BACK_OFF = 7
# Where designs overlap each other, a read fits the wrong one too if enough of it passes for flank. So this many
# unusual bases of flank weigh as much as one error.
_STRAY_PER_ERROR = 2
# The best hit's distance with that weight added, kept beside it.
_RANK = COLUMNS


class _Scratch(NamedTuple):
    only_strand: int
    edges: Edges
    chains: Chains
    rows: np.ndarray
    steps: np.ndarray
    votes: np.ndarray
    voted: np.ndarray
    queue: np.ndarray


@kernel
def assign_open(reads: Packed, pool: Pool, flanks: Flanks, proposals: np.ndarray, only_strand: int) -> np.ndarray:
    """As `assignment.assign`, for reads of any kind. `only_strand` is that of nearly all of the library, or -1."""
    bases, starts = reads
    hits = np.empty((len(starts) - 1, COLUMNS + 1), np.int64)
    targets, longest_read = len(pool.limits), np.diff(starts).max()
    scratch = _Scratch(
        only_strand,
        new_edges(),
        new_chains(pool.longest, longest_read),
        np.zeros((2, pool.longest + BAND + 1)),
        np.empty(max(longest_read + 1, 2 * pool.widest_limit + 3), np.int64),
        np.zeros(targets, np.int16),
        np.empty(targets, np.int32),
        np.empty((max(MOST_LONG, proposals.shape[1]) + 1, 2), np.int64),
    )
    for k in range(len(hits)):
        _assign_read(bases[starts[k] : starts[k + 1]], pool, flanks, proposals[k], scratch, hits[k])
    return hits[:, :COLUMNS]


@inner
def _assign_read(
    read: np.ndarray, pool: Pool, flanks: Flanks, proposals: np.ndarray, scratch: _Scratch, hit: np.ndarray
) -> None:
    find_edges(read, flanks, scratch.steps, scratch.edges)
    start, end = find_core(len(read), scratch.edges, pool.shortest)
    core, queue, skipped = read[start:end], scratch.queue, 0
    clear_hit(hit, start, end)
    hit[_RANK] = FAR
    left_to_closed = _left_to_closed(len(read), flanks, scratch)
    # Rare long seeds, all long seeds, short seeds, and the proposals, until the hit is well seeded.
    for source in range(4):
        count = 0
        if source == 0 or (source == 1 and skipped):
            count, skipped = _queue_by_long_seeds(core, pool, ANY_SEED if source else RARE_SEED, scratch)
        elif source == 2 and hit[TARGET] < 0 and not left_to_closed:
            count = _queue_by_short_seeds(core, pool, flanks, scratch)
        elif source == 3:
            for target in proposals:
                queue[count, 0], queue[count, 1] = target, 0
                count += target >= 0
        hit_votes = 0
        for k in range(count):
            target, votes = queue[k, 0], queue[k, 1]
            # An error spoils one seed at most. A lone seed is chance, beside a hit that has several.
            if queue[0, 1] - votes > hit[_RANK] or (votes < 2 <= hit_votes and not skipped):
                break
            if source == 0 and queue[0, 1] == 1 and left_to_closed and target & 1 == scratch.only_strand:
                continue
            _measure(read, target, source == 1, pool, flanks, scratch, hit)
            hit_votes = votes if target == hit[TARGET] else hit_votes
        # A target with several seeds is the read's own, even if it is too far to be assigned.
        if hit_votes > hit[DISTANCE] or (source == 0 and count and queue[0, 1] >= _OWN_VOTES):
            break
    if has_many_n(read[hit[START] : hit[END]]):
        hit[STATUS] = MANY_N


@inner
def _left_to_closed(read_length: int, flanks: Flanks, scratch: _Scratch) -> bool:
    """Where the library's one strand has known ends, `assign` tries lone and short seeds faster, and better."""
    tail, edges = 2 * scratch.only_strand, scratch.edges
    return tail >= 0 and not (
        is_open(read_length, flanks, edges, tail) or is_open(read_length, flanks, edges, tail + 1)
    )


@inner
def _queue_by_long_seeds(core: np.ndarray, pool: Pool, commonest: int, scratch: _Scratch) -> tuple[int, int]:
    """Queue targets by falling votes. Returns their number, and the seeds skipped."""
    votes, voted, queue = scratch.votes, scratch.voted, scratch.queue
    candidates, _, skipped = vote_long(core, pool.long_seeds, pool.long_seeds.k, commonest, votes, voted)
    count = level = 0
    for k in range(candidates):
        level = max(level, votes[voted[k]])
    while level > 0:
        lower, end = 0, count
        for k in range(candidates):
            if votes[voted[k]] == level:
                queue[min(end, MOST_LONG), 0], queue[min(end, MOST_LONG), 1] = voted[k], level
                end += 1
            elif votes[voted[k]] < level:
                lower = max(lower, votes[voted[k]])
        # So many with equal votes only share a primer, and trying some of them would be arbitrary.
        count, level = (end, lower) if end <= MOST_LONG else (count, 0)
    for k in range(candidates):
        votes[voted[k]] = 0
    return count, skipped


@inner
def _queue_by_short_seeds(core: np.ndarray, pool: Pool, flanks: Flanks, scratch: _Scratch) -> int:
    votes, voted, queue, rules = scratch.votes, scratch.voted, scratch.queue, flanks.rules
    lowest, highest = FAR, -FAR
    for head in (1, 3):
        shortest, longest = (0, 0)
        if not scratch.edges.anchored[head]:
            shortest, longest = rules[head, OVERHANG_LOW], min(rules[head, OVERHANG_HIGH], pool.longest)
        lowest, highest = min(lowest, rules[head, CROPPED] - longest), max(highest, rules[head, CROPPED] - shortest)
    candidates = vote_short(core[: pool.longest - lowest], pool.short_seeds, (0, 1), (lowest, highest), votes, voted)
    count = put_leaders_first(votes, voted[:candidates], _MOST_SHORT)
    for place in range(count):
        queue[place, 0], queue[place, 1] = voted[place], 0
    for target in range(len(votes)):
        votes[target] = 0
    return count


@inner
def _measure(
    read: np.ndarray, target: int, common: bool, pool: Pool, flanks: Flanks, scratch: _Scratch, hit: np.ndarray
) -> None:
    """Update the hit with the target's distance, between the ends that suit it best.

    A target that only `common` seeds speak for must match more than the primer that it may share with the read.
    """
    if target == hit[TARGET]:
        return
    design, blocks = pool.bases[pool.starts[target] : pool.starts[target + 1]], scratch.chains.blocks
    rules, tail = flanks.rules, 2 * (target & 1)
    may_be_cut = len(read) >= min(rules[tail, CUT_FROM], rules[tail + 1, CUT_FROM])
    needed = len(design) - rules[tail, CROPPED] - rules[tail + 1, CROPPED] if not may_be_cut else len(design) // 2
    if needed - len(read) > min(pool.limits[target], hit[_RANK]):
        return
    last_block = first_block = best_chain(read, design, scratch.chains)
    if last_block < 0 or blocks[last_block, SCORE] < min(
        max(len(design) // (3 if common else 8), 14), len(design) // 2
    ):
        return
    # Finding the ends is slow where the match is only chance.
    if 3 * blocks[last_block, SCORE] < len(design) and _is_too_far(read, target, pool, flanks, scratch):
        return
    while blocks[first_block, PREVIOUS] >= 0:
        first_block = blocks[first_block, PREVIOUS]
    start = end = first = last = stray = 0
    for head in range(2):
        block = blocks[first_block if head else last_block]
        inside = min(_BACK_OFF, block[SIZE] // 2)
        shift = inside if head else block[SIZE] - inside
        j, i, side = block[IN_READ] + shift, block[IN_DESIGN] + shift, 2 * (target & 1) + head
        taken, unread, unusual = find_end(read, design, j, i, side, flanks, scratch.edges, scratch.rows)
        if taken < 0:
            return
        if head:
            start, first = taken, unread
        else:
            end, last = len(read) - taken, len(design) - unread
        stray += unusual
    # A read of under half its design says too little of it.
    if 2 * (last - first) < len(design):
        return
    most = min(pool.limits[target] * (last - first) // len(design), hit[_RANK] - stray // _STRAY_PER_ERROR)
    distance = small_distance(design[first:last], read[start:end], most, scratch.steps)
    if distance > most:
        return
    rank = distance + stray // _STRAY_PER_ERROR
    if rank < hit[_RANK]:
        hit[STATUS], hit[TARGET], hit[DISTANCE], hit[_RANK] = ASSIGNED, target, distance, rank
        hit[START], hit[END], hit[FIRST], hit[LAST] = start, end, first, last
    elif target >> 1 != hit[TARGET] >> 1:
        hit[STATUS] = AMBIGUOUS


@inner
def _is_too_far(read: np.ndarray, target: int, pool: Pool, flanks: Flanks, scratch: _Scratch) -> bool:
    """Whether no stretch of the read is within the target's limit, even with the most that may be unread."""
    most = pool.limits[target]
    for side in range(2 * (target & 1), 2 * (target & 1) + 2):
        if not scratch.edges.anchored[side] and len(read) >= flanks.rules[side, CUT_FROM]:
            return False
        if flanks.rules[side, CROPPED]:
            most += flanks.rules[side, CROPPED] + FEW_LOST
    return (
        distance_within(read, pool.masks, target, pool.starts[target + 1] - pool.starts[target], scratch.steps) > most
    )
