"""Reads that two designs explain clearly better than one: a PCR product that switched template."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.distance import small_distance
from damagepath.reads.alignment.evidence import SURE, Evidence, bits_for, spelling_bits
from damagepath.reads.alignment.hits import AMBIGUOUS, DISTANCE, END, FIRST, LAST, START, STATUS, TARGET
from damagepath.reads.alignment.placement import Placements
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import RARE_SEED, fetch_ahead, vote_long
from damagepath.reads.bases import Packed
from damagepath.reads.words import prefetch

# The second design must explain away this many errors.
_LEAST_GAIN = 3
# Lengths of an end, in own bases: the shortest that is tried, that of a first look, and that which proposes designs.
_SHORTEST_END, _FIRST_LOOK, _SEEDED = 10, 14, 24
# From this distance on, both ends are tried even if their outermost bases fit, as a relative's would.
_FAR = 8
_MANY_SEEDS = 4
_AHEAD = 8
# The bits by which two designs must beat one. Damage is common, and its chance twins must stay under 1 in 10,000.
_CLEARLY = 3 * SURE
# A chain that scores this much is no chance.
LOWEST_SCORE = 20


class _Scratch(NamedTuple):
    steps: np.ndarray
    votes: np.ndarray
    voted: np.ndarray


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
    )
    _try_all(reads, hits, pool, evidence, scratch, found)
    return found


@inner
def _try_all(
    reads: Packed, hits: np.ndarray, pool: Pool, evidence: Evidence, scratch: _Scratch, found: np.ndarray
) -> None:
    for index in range(len(hits)):
        hit = hits[index]
        _fetch_ends(hits[min(index + _AHEAD, len(hits) - 1)], pool, evidence)
        if hit[STATUS] <= AMBIGUOUS and hit[DISTANCE] >= _LEAST_GAIN:
            insert = reads.bases[reads.starts[index] + hit[START] : reads.starts[index] + hit[END]]
            for side in range(2):
                found[index] = found[index] or _is_switched(insert, hit, side == 1, pool, evidence, scratch)


@inner
def _fetch_ends(hit: np.ndarray, pool: Pool, evidence: Evidence) -> None:
    """Most of the time would go in waiting for memory."""
    if hit[STATUS] <= AMBIGUOUS and hit[DISTANCE] >= _LEAST_GAIN:
        start, last = pool.starts[hit[TARGET]], pool.starts[hit[TARGET] + 1] - 1
        for place in (start, start + _FIRST_LOOK, last - _FIRST_LOOK, last):
            prefetch(evidence.own_before, place)
            prefetch(pool.bases, place)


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

    shortest = _reach(target, head, unread, _SHORTEST_END, 0, longest, pool, evidence)
    size = _reach(target, head, unread, _SEEDED, size, longest, pool, evidence)
    stretch = insert[:size] if head else insert[len(insert) - size :]
    votes, voted, switched = scratch.votes, scratch.voted, False
    fetch_ahead(stretch, stretch, pool.long_seeds, 1)
    others = voted[: vote_long(stretch, pool.long_seeds, 1, RARE_SEED, votes, voted)[0]]
    for other in others:
        prefetch(pool.bases, pool.starts[other] if head else pool.starts[other + 1] - shortest)
    for other in others:
        seeds, votes[other] = votes[other], 0
        room = pool.starts[other + 1] - pool.starts[other] - unread
        if switched or other == target or (other ^ target) & 1 or room < shortest:
            continue
        # A wrong design puts the insert's edge a few bases off, which only a longer end can afford.
        most = shortest // 4
        if seeds >= _MANY_SEEDS or _from_end(insert, other, head, unread, shortest, most, pool, steps) <= most:
            switched = _explains(insert, hit, other, head, unread, min(longest, room), pool, evidence, steps)
    return switched


@inner
def _explains(
    insert: np.ndarray,
    hit: np.ndarray,
    other: int,
    head: bool,
    unread: int,
    longest: int,
    pool: Pool,
    evidence: Evidence,
    steps: np.ndarray,
) -> bool:
    """Whether at some length the end is surely the `other` target's, and the read is told in fewer bits for that."""
    distance, own, size = hit[DISTANCE], _SHORTEST_END, 0
    while size < longest:
        size = _reach(other, head, unread, own, size, longest, pool, evidence)
        own += own // 5
        errors = _from_end(insert, other, head, unread, size, min(size // 4, distance), pool, steps)
        if errors > min(size // 4, distance - _LEAST_GAIN):
            if own > 2 * _SEEDED:
                return False
            continue
        gain = min(_from_end(insert, hit[TARGET], head, unread, size, distance, pool, steps), distance) - errors
        if gain >= _LEAST_GAIN:
            fit = bits_for(_own(other, head, unread, size, pool, evidence), errors, evidence)
            saved = spelling_bits(len(insert), distance, evidence.bits_per_base) - evidence.choice
            saved -= spelling_bits(len(insert), distance - gain, evidence.bits_per_base)
            if min(fit, saved) >= SURE / 2 and fit + saved >= _CLEARLY:
                return not _is_cut(insert, hit[TARGET], head, unread, size, errors, pool, steps)
    return False


@inner
def _is_cut(
    insert: np.ndarray, target: int, head: bool, unread: int, size: int, errors: int, pool: Pool, steps: np.ndarray
) -> bool:
    """Whether the end fits its own target with as few errors once a run of bases is lost, which is one accident."""
    room = pool.starts[target + 1] - pool.starts[target] - unread - size
    for lost in range(1, min(room, _SEEDED) + 1):
        if _from_end(insert, target, head, unread + lost, size, errors, pool, steps) <= errors:
            return True
    return False


@inner
def _own(target: int, head: bool, unread: int, size: int, pool: Pool, evidence: Evidence) -> int:
    start = pool.starts[target] + unread if head else pool.starts[target + 1] - unread - size
    return int(np.uint16(evidence.own_before[start + size] - evidence.own_before[start]))


@inner
def _reach(target: int, head: bool, unread: int, own: int, size: int, most: int, pool: Pool, evidence: Evidence) -> int:
    """The length, from `size` to `most`, at which an end has so many own bases."""
    reached = int(size)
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
