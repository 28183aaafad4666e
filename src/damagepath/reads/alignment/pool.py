"""The designs, indexed for assignment.

A target is one strand of a design: target 2d is design d, and 2d + 1 is its reverse complement.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.designs.contexts import blocks
from damagepath.limits import LONGEST_DESIGN
from damagepath.reads.bases import PADDING, N, Packed, pack, reverse_complement
from damagepath.reads.words import kmer_at, prefetch

# Short seeds are grouped by position in steps of this many bases.
BUCKET = 4
# Keys are scattered over memory, so each is fetched this many seeds before its turn.
_AHEAD = 32
# The keys of so many seeds are held at a time.
_KEYS = 1 << 16


class Seeds(NamedTuple):
    """The targets that hold a k-mer, as `targets[first[key]:first[key + 1]]`.

    The key is `(kmer * strands + strand) * buckets + bucket`. With one strand and one bucket, it is the k-mer.
    """

    k: int
    strands: int
    buckets: int
    first: np.ndarray
    targets: np.ndarray


class Pool(NamedTuple):
    bases: np.ndarray
    starts: np.ndarray
    # For each target, 64-base word and read base, the bits of the positions that it matches.
    masks: np.ndarray
    # The largest distance at which a read still belongs to each target.
    limits: np.ndarray
    shortest: int
    longest: int
    widest_limit: int
    long_seeds: Seeds
    short_seeds: Seeds


def index_pool(designs: list[str], max_distance: float) -> Pool:
    bases, starts = _both_strands(designs)
    lengths = np.diff(starts)
    shortest, longest = int(lengths.min()), int(lengths.max())
    share = Fraction(str(max_distance))
    limits = np.array([int(length * share) for length in range(longest + 1)])[lengths]
    # Long seeds are about unique in the pool, and the shortest design has several. Short ones grow with
    # the pool, so that a read's cost does not.
    long_k = min(max(math.ceil(math.log(len(bases), 4)), 8), 12, shortest - 6)
    short_k = max(math.ceil(math.log(len(lengths) / 16, 4)), min(shortest // 5, 6))
    buckets = longest // BUCKET + 1
    return Pool(
        bases,
        starts,
        _match_masks(bases, starts, (longest + 63) // 64),
        limits,
        shortest,
        longest,
        int(limits.max()),
        _index_seeds(bases, starts, long_k, 1, 1),
        _index_seeds(bases, starts, short_k, 2, buckets),
    )


def _both_strands(designs: list[str]) -> Packed:
    sizes = list(map(len, designs))
    starts = np.append(0, np.repeat(sizes, 2).cumsum())
    bases = np.zeros(starts[-1] + PADDING, np.uint8)
    for rows in blocks(sizes):
        own = pack([strand for design in designs[rows] for strand in (design, reverse_complement(design))]).bases
        bases[starts[2 * rows.start] :][: len(own)] = own
    return Packed(bases, starts)


@inner
def fetch_target(pool: Pool, target: int) -> None:
    """Begin the trips to memory that measuring this target will take."""
    prefetch(pool.starts, target)
    for word in range(pool.masks.shape[1]):
        prefetch(pool.masks[target, word], 0)
        prefetch(pool.masks[target, word], N)


@kernel
def _match_masks(bases: np.ndarray, starts: np.ndarray, words: int) -> np.ndarray:
    masks = np.zeros((len(starts) - 1, words, N + 1), np.int64)
    masks[:, :, N] = -1
    for target in range(len(starts) - 1):
        for position in range(starts[target + 1] - starts[target]):
            own = bases[starts[target] + position]
            for base in range(0 if own == N else own, min(own + 1, N)):
                masks[target, position >> 6, base] |= 1 << (position & 63)
    return masks


def _index_seeds(bases: np.ndarray, starts: np.ndarray, k: int, strands: int, buckets: int) -> Seeds:
    # numpy asks for huge pages and numba does not, which counts in tables that are read at random.
    seeds = Seeds(k, strands, buckets, np.zeros(4**k * strands * buckets + 3, np.int32), np.zeros(len(bases), np.int32))
    _file_seeds(bases, starts, seeds)
    return seeds


@kernel
def _file_seeds(bases: np.ndarray, starts: np.ndarray, seeds: Seeds) -> None:
    """A counting sort: the first pass counts each key, and the second files the targets."""
    k, strands, buckets, first, targets = seeds
    keys, owners = np.zeros(_KEYS + LONGEST_DESIGN + _AHEAD, np.int32), np.empty(_KEYS + LONGEST_DESIGN, np.int32)
    for filing in (False, True):
        target = 0
        while target < len(starts) - 1:
            count = 0
            while target < len(starts) - 1 and count < _KEYS:
                for position in range(starts[target + 1] - starts[target] - k + 1):
                    kmer = kmer_at(bases, starts[target] + position, k)
                    row = kmer * strands + (target & (strands - 1))
                    # Those with a mixed base are filed under a last key, which nothing looks up.
                    keys[count] = row * buckets + min(position // BUCKET, buckets - 1) if kmer >= 0 else len(first) - 3
                    owners[count] = target
                    count += 1
                target += 1
            for seed in range(count):
                if filing:
                    prefetch(first, keys[seed + _AHEAD] + 1)
                    prefetch(targets, first[keys[seed + _AHEAD // 2] + 1])
                    targets[first[keys[seed] + 1]] = owners[seed]
                    first[keys[seed] + 1] += 1
                else:
                    prefetch(first, keys[seed + _AHEAD] + 2)
                    first[keys[seed] + 2] += 1
        for key in range(1, 0 if filing else len(first)):
            first[key] += first[key - 1]
