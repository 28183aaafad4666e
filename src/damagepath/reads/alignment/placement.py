"""Reads placed on designs without any assumption about their ends, to learn a layout and to find fragments."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.chaining import (
    IN_DESIGN,
    IN_READ,
    PREVIOUS,
    SCORE,
    SIZE,
    Chains,
    best_chain,
    gaps,
    new_chains,
)
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import ANY_SEED, RARE_SEED, vote_long
from damagepath.reads.bases import Packed

# The targets that are chained for each read, by falling votes.
_LEADERS = 4
# Seeds begin every so many bases.
_STEP = 2
# Fewer seeds than this come together by chance.
_FEWEST_VOTES = 4


class Placements(NamedTuple):
    """One entry a read: `read[start:end]` matches `target[first:last]`. A read without a target has -1."""

    target: np.ndarray
    score: np.ndarray
    start: np.ndarray
    end: np.ndarray
    first: np.ndarray
    last: np.ndarray
    # The longest stretch of the target that the read leaps over.
    leap_start: np.ndarray
    leap_end: np.ndarray
    # Places inside the chain where the read has more bases than the target.
    insertions: np.ndarray
    # The best score of another design, and of one that matches another part of the read.
    rival_score: np.ndarray
    neighbour_score: np.ndarray


_TARGET, _SCORE, _START, _END, _FIRST, _LAST, _LEAP_START, _LEAP_END, _INSERTIONS, _RIVAL, _NEIGHBOUR = range(11)


def fewest_seeded(pool: Pool) -> int:
    """A read has no place unless one target's seeds cover so many of its bases."""
    return pool.long_seeds.k + _STEP * (_FEWEST_VOTES - 1)


def place(reads: Packed, pool: Pool, common_seeds: bool) -> Placements:
    """With `common_seeds`, a read is also placed by what many designs share, if it has nothing rarer."""
    return Placements(*_place_all(reads, pool, common_seeds).T)


@kernel
def _place_all(reads: Packed, pool: Pool, common_seeds: bool) -> np.ndarray:
    bases, starts = reads
    placed = np.zeros((len(starts) - 1, _NEIGHBOUR + 1), np.int64)
    votes, voted = np.zeros(len(pool.limits), np.int16), np.empty(len(pool.limits), np.int32)
    tried = np.empty((_LEADERS, _NEIGHBOUR + 1), np.int64)
    chains = new_chains(pool.longest, np.diff(starts).max() if len(placed) else 0)
    for index in range(len(placed)):
        read, count = bases[starts[index] : starts[index + 1]], 0
        for attempt in range(1 + common_seeds):
            if count == 0:
                count = _chain_leaders(read, pool, ANY_SEED if attempt else RARE_SEED, votes, voted, chains, tried)
        _choose(tried[:count], placed[index])
    return placed


@inner
def _chain_leaders(
    read: np.ndarray,
    pool: Pool,
    commonest: int,
    votes: np.ndarray,
    voted: np.ndarray,
    chains: Chains,
    tried: np.ndarray,
) -> int:
    candidates, count = vote_long(read, pool.long_seeds, _STEP, commonest, votes, voted)[0], 0
    while candidates and count < len(tried):
        leader = voted[0]
        for k in range(candidates):
            if votes[voted[k]] > votes[leader]:
                leader = voted[k]
        # A rival needs fewer votes than the first, since it only has to cast doubt.
        if votes[leader] < (_FEWEST_VOTES - 1 if count else _FEWEST_VOTES):
            break
        votes[leader], tried[count, _TARGET] = 0, leader
        last = best_chain(read, pool.bases[pool.starts[leader] : pool.starts[leader + 1]], chains)
        if last >= 0:
            _summarise(chains.blocks, last, tried[count])
            count += 1
    for k in range(candidates):
        votes[voted[k]] = 0
    return count


@inner
def _summarise(blocks: np.ndarray, last: int, row: np.ndarray) -> None:
    block = blocks[last]
    row[_SCORE], row[_END], row[_LAST] = block[SCORE], block[IN_READ] + block[SIZE], block[IN_DESIGN] + block[SIZE]
    row[_LEAP_START] = row[_LEAP_END] = row[_INSERTIONS] = row[_RIVAL] = row[_NEIGHBOUR] = 0
    while block[PREVIOUS] >= 0:
        in_read, in_design = gaps(blocks[block[PREVIOUS]], block)
        row[_INSERTIONS] += in_read > in_design
        if in_design - in_read > row[_LEAP_END] - row[_LEAP_START]:
            row[_LEAP_START], row[_LEAP_END] = block[IN_DESIGN] - in_design + in_read, block[IN_DESIGN]
        block = blocks[block[PREVIOUS]]
    row[_START], row[_FIRST] = block[IN_READ], block[IN_DESIGN]


@inner
def _choose(tried: np.ndarray, chosen: np.ndarray) -> None:
    chosen[_TARGET] = -1
    for row in tried:
        if row[_SCORE] > chosen[_SCORE]:
            for column in range(len(row)):
                chosen[column] = row[column]
    for row in tried:
        if row[_TARGET] >> 1 != chosen[_TARGET] >> 1:
            chosen[_RIVAL] = max(chosen[_RIVAL], row[_SCORE])
            shared = max(min(row[_END], chosen[_END]) - max(row[_START], chosen[_START]), 0)
            chosen[_NEIGHBOUR] = max(chosen[_NEIGHBOUR], row[_SCORE] - shared)
