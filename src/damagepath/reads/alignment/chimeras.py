"""Reads that two designs explain clearly better than one: a PCR product that switched template."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.distance import small_distance
from damagepath.reads.alignment.evidence import SURE, Evidence, bits_for, spelling_bits
from damagepath.reads.alignment.hits import AMBIGUOUS, DISTANCE, END, FIRST, LAST, START, STATUS, TARGET
from damagepath.reads.alignment.placement import Placements
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import RARE_SEED, vote_long
from damagepath.reads.bases import Packed

# The second design must explain away this many errors.
_LEAST_GAIN = 3
# The lengths of an end that are tried, in own bases. Each is about a quarter longer than the one before.
_SHORTEST_END, _FIRST_LOOK = 10, 14
# The end of another design differs in about half of its bases. That of a relative may differ in as few as this.
_LEAST_DENSITY = 0.15
# From this distance on, both ends are tried even if their outermost bases fit.
_FAR = 8
# A chain that scores this much is no chance.
LOWEST_SCORE = 20


class _Scratch(NamedTuple):
    steps: np.ndarray
    votes: np.ndarray
    voted: np.ndarray
    # For each length of an end: its bases, and its distance from the read's own design.
    sizes: np.ndarray
    distances: np.ndarray


def two_designs(placed: Placements) -> np.ndarray:
    """For reads that match no whole design: whether another design surely has a part that the best one lacks."""
    return np.minimum(placed.score, placed.neighbour_score) >= LOWEST_SCORE


@kernel
def switched_ends(reads: Packed, hits: np.ndarray, pool: Pool, evidence: Evidence) -> np.ndarray:
    """For each hit, whether one end of its insert is another design's."""
    targets, found = len(pool.limits), np.zeros(len(hits), np.bool_)
    scratch = _Scratch(
        np.empty(4 * pool.longest + 3, np.int64),
        np.zeros(targets, np.int16),
        np.empty(targets, np.int32),
        np.empty(32, np.int64),
        np.empty(32, np.int64),
    )
    _try_all(reads, hits, pool, evidence, scratch, found)
    return found


@inner
def _try_all(
    reads: Packed, hits: np.ndarray, pool: Pool, evidence: Evidence, scratch: _Scratch, found: np.ndarray
) -> None:
    for index in range(len(hits)):
        hit = hits[index]
        if hit[STATUS] <= AMBIGUOUS and hit[DISTANCE] >= _LEAST_GAIN:
            insert = reads.bases[reads.starts[index] + hit[START] : reads.starts[index] + hit[END]]
            for side in range(2):
                found[index] = found[index] or _is_switched(insert, hit, side == 1, pool, evidence, scratch)


@inner
def _is_switched(
    insert: np.ndarray, hit: np.ndarray, head: bool, pool: Pool, evidence: Evidence, scratch: _Scratch
) -> bool:
    target, distance, steps = hit[TARGET], hit[DISTANCE], scratch.steps
    unread = hit[FIRST] if head else pool.starts[target + 1] - pool.starts[target] - hit[LAST]
    longest = 2 * min(len(insert), hit[LAST] - hit[FIRST]) // 3
    size = _reach(target, head, unread, _FIRST_LOOK, 0, longest, pool, evidence)
    if distance < _FAR and _from_end(insert, target, head, unread, size, _LEAST_GAIN - 1, pool, steps) < _LEAST_GAIN:
        return False

    ends, own, size, seeded = 0, _SHORTEST_END, 0, 0
    while size < longest and _LEAST_DENSITY * own <= distance:
        size = _reach(target, head, unread, own, size, longest, pool, evidence)
        apart = _from_end(insert, target, head, unread, size, distance, pool, steps)
        scratch.sizes[ends], scratch.distances[ends] = size, min(apart, distance)
        if min(apart, distance) >= max(_LEAST_GAIN, _LEAST_DENSITY * own):
            seeded = size
        ends, own = ends + 1, own + own // 4
    votes, voted, switched = scratch.votes, scratch.voted, False
    stretch = insert[:seeded] if head else insert[len(insert) - seeded :]
    for other in voted[: vote_long(stretch, pool.long_seeds, 1, RARE_SEED, votes, voted)[0]]:
        if not switched and other != target and not (other ^ target) & 1:
            switched = _explains(insert, distance, other, head, unread, ends, pool, evidence, scratch)
        votes[other] = 0
    return switched


@inner
def _explains(
    insert: np.ndarray,
    distance: int,
    other: int,
    head: bool,
    unread: int,
    ends: int,
    pool: Pool,
    evidence: Evidence,
    scratch: _Scratch,
) -> bool:
    """Whether at some length the end is surely the `other` target's, and the read is told in fewer bits for that."""
    for k in range(ends):
        size, most = scratch.sizes[k], min(scratch.distances[k] - _LEAST_GAIN, scratch.sizes[k] // 4)
        if most < 0 or size + unread > pool.starts[other + 1] - pool.starts[other]:
            continue
        errors = _from_end(insert, other, head, unread, size, most, pool, scratch.steps)
        if errors <= most and bits_for(_own(other, head, unread, size, pool, evidence), errors, evidence) >= SURE - 1:
            as_one = spelling_bits(len(insert), distance, evidence.bits_per_base)
            as_two = spelling_bits(len(insert), distance - scratch.distances[k] + errors, evidence.bits_per_base)
            if as_one - as_two >= evidence.choice + SURE / 2:
                return True
    return False


@inner
def _own(target: int, head: bool, unread: int, size: int, pool: Pool, evidence: Evidence) -> int:
    start = pool.starts[target] + unread if head else pool.starts[target + 1] - unread - size
    return evidence.own_before[start + size] - evidence.own_before[start]


@inner
def _reach(target: int, head: bool, unread: int, own: int, size: int, most: int, pool: Pool, evidence: Evidence) -> int:
    """The length, from `size` to `most`, at which an end has so many own bases."""
    reached = np.int64(size)
    while reached < most:
        lacking = own - _own(target, head, unread, reached, pool, evidence)
        if lacking <= 0:
            break
        reached = min(reached + lacking, most)
    return reached


@inner
def _from_end(
    insert: np.ndarray, target: int, head: bool, unread: int, size: int, most: int, pool: Pool, steps: np.ndarray
) -> int:
    """The distance between the insert's end and the target's if it is at most `most`, and otherwise more."""
    start = pool.starts[target] + unread if head else pool.starts[target + 1] - unread - size
    end = insert[:size] if head else insert[len(insert) - size :]
    return small_distance(pool.bases[start : start + size], end, most, steps)
