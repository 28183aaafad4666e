"""How strongly a stretch of a read speaks for a design, in bits. Every explanation of a read is weighed by this.

Only a design's own bases count. Any read has those that the pool shares, such as primers, and a mixed base fits all.
"""

import math
from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import RARE_SEED
from damagepath.reads.bases import N
from damagepath.reads.words import kmer_at, prefetch

# An explanation holds if chance would give one as good under once in 2 ** 10 reads.
SURE = 10.0
_FEWEST_SHARING = 8
_AHEAD = 24


class Evidence(NamedTuple):
    # The own bases before each place of `Pool.bases`. To save memory the count wraps around, so only the differences
    # within a target have a meaning.
    own_before: np.ndarray
    # What a base tells, which is under 2 bits where the designs follow a code; and the bits that pick one target.
    bits_per_base: float
    choice: float
    # For each number of own bases, the most errors among them that still leave a design sure; -1 if none do.
    most_errors: np.ndarray


def weigh_pool(pool: Pool) -> Evidence:
    by_chance = len(pool.bases) / 4**pool.long_seeds.k
    commonest = max(min(len(pool.limits) // 4, RARE_SEED), _FEWEST_SHARING, int(10 * by_chance))
    own_before, words = _own_bases(pool, commonest)
    following = words.reshape(4, 16) + 1.0
    bits = float(-(following * np.log2(following / following.sum(axis=0))).sum() / following.sum())
    evidence = Evidence(own_before, max(bits, 1.0), math.log2(len(pool.limits)), np.empty(pool.longest + 1, np.int64))
    _tabulate(evidence)
    return evidence


@inner
def spelling_bits(bases: int, errors: int, bits_per_base: float) -> float:
    """About the log of the number of sequences within so many errors. Ways to err overlap as errors grow dense."""
    errors = min(errors, bases)
    places = math.lgamma(bases + 1) - math.lgamma(errors + 1) - math.lgamma(bases - errors + 1)
    return (places + errors * math.log(max(2**bits_per_base + 2 - 4 * errors / max(bases, 1), 2.0))) / math.log(2)


@inner
def bits_for(own: int, errors: int, evidence: Evidence) -> float:
    """Against the best of all targets fitting so well by chance."""
    return own * evidence.bits_per_base - spelling_bits(own, errors, evidence.bits_per_base) - evidence.choice


def own_bases(pool: Pool, evidence: Evidence, target: np.ndarray, first: np.ndarray, last: np.ndarray) -> np.ndarray:
    """Of each `target[first:last]`."""
    before, starts = evidence.own_before, pool.starts[target]
    return (before[starts + last] - before[starts + first]).astype(np.int32)


@kernel
def _tabulate(evidence: Evidence) -> None:
    errors = -1
    for own in range(len(evidence.most_errors)):
        while 2 * (errors + 1) <= own and bits_for(own, errors + 1, evidence) >= SURE:
            errors += 1
        evidence.most_errors[own] = errors


@kernel
def _own_bases(pool: Pool, commonest: int) -> tuple[np.ndarray, np.ndarray]:
    """Those in no seed that has more than `commonest` places; and the counts of their 3-mers on the designs' strand."""
    k, first = pool.long_seeds.k, pool.long_seeds.first
    before, words = np.zeros(pool.starts[-1] + 1, np.uint16), np.zeros(64, np.int64)
    for target in range(len(pool.limits)):
        start, stop, shared_until, run = pool.starts[target], pool.starts[target + 1], 0, 0
        for place in range(start, stop):
            prefetch(first, max(kmer_at(pool.bases, min(place + _AHEAD, pool.starts[-1] - 1), k), 0))
            kmer = kmer_at(pool.bases, place, k) if place + k <= stop else -1
            if kmer >= 0 and first[kmer + 1] - first[kmer] > commonest:
                shared_until = place + k
            run = run + 1 if place >= shared_until and pool.bases[place] != N else 0
            before[place + 1] = before[place] + (run > 0)
            if run >= 3 and not target & 1:
                words[kmer_at(pool.bases, place - 2, 3)] += 1
    return before, words
