"""Votes for the targets that share seeds with an insert."""

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.pool import BUCKET, Pool, Seeds
from damagepath.reads.bases import Packed
from damagepath.reads.words import kmer_at, prefetch

# How far a short seed may stray from the diagonals that the insert's length allows.
_BAND = 8
# Fewer short seeds than this are common between unrelated sequences.
_FEWEST_VOTES = 5
# Cache lines of 16 targets, which hold about all that a short seed has on one strand.
_LINES_FETCHED = 5
# The most places that a long seed may have in the pool: at first, and if that settles nothing.
RARE_SEED, ANY_SEED = 32, 1 << 30


@inner
def vote_long(
    insert: np.ndarray, seeds: Seeds, step: int, commonest: int, votes: np.ndarray, voted: np.ndarray
) -> tuple[int, int, int]:
    """Vote with a k-mer of the insert every `step` bases, passing over those in more than `commonest` places.

    If they are disjoint an error spoils at most one, so a target with v votes from s seeds is at least s - v away.
    Returns the number of targets put in `voted`, of seeds used, and of seeds passed over.
    """
    k, first, targets = seeds.k, seeds.first, seeds.targets
    count = used = skipped = 0
    for start in range(0, len(insert) - k + 1, step):
        kmer = kmer_at(insert, start, k)
        if kmer < 0:
            continue
        if first[kmer + 1] - first[kmer] > commonest:
            skipped += 1
            continue
        used += 1
        previous = -1
        for target in targets[first[kmer] : first[kmer + 1]]:
            if target != previous:
                if votes[target] == 0:
                    voted[count] = target
                    count += 1
                votes[target] += 1
            previous = target
    return count, used, skipped


@inner
def fetch_ahead(next_read: np.ndarray, read_after: np.ndarray, seeds: Seeds, step: int) -> None:
    """A seed's lookup is two trips to memory, one after the other. Each is begun a read early."""
    for start in range(0, len(read_after) - seeds.k + 1, step):
        prefetch(seeds.first, max(kmer_at(read_after, start, seeds.k), 0))
    for start in range(0, len(next_read) - seeds.k + 1, step):
        prefetch(seeds.targets, seeds.first[max(kmer_at(next_read, start, seeds.k), 0)])


@inner
def vote_short(
    insert: np.ndarray,
    seeds: Seeds,
    strands: tuple[int, int],
    shifts: tuple[int, int],
    votes: np.ndarray,
    voted: np.ndarray,
) -> int:
    """Vote with every short k-mer that a target has at about the same place, for badly damaged reads.

    `strands` are the first and last to search, and `shifts` bound a target's position less the insert's. Returns the
    number of targets put in `voted`.
    """
    k, _, buckets, first, targets = seeds
    # A region that many designs share tells them apart no better for being counted.
    commonest = max(len(votes) // 8, 1024)
    count, fewest = 0, min(_FEWEST_VOTES, len(insert) // 12 + 1)
    for voting in (False, True):  # the trips to memory are made side by side, ahead of their use
        for start in range(len(insert) - k + 1):
            kmer = kmer_at(insert, start, k)
            low = max(start + shifts[0] - _BAND, 0) // BUCKET
            high = min((start + shifts[1] + _BAND) // BUCKET + 1, buckets)
            if kmer < 0 or low >= high:
                continue
            for row in range(2 * kmer + strands[0], 2 * kmer + strands[1] + 1):
                begin, stop = first[row * buckets + low], first[row * buckets + high]
                if not voting:
                    for line in range(_LINES_FETCHED):
                        prefetch(targets, min(begin + 16 * line, len(targets) - 1))
                elif stop - begin <= commonest:
                    count = _vote_for(targets[begin:stop], fewest, votes, voted, count)
    return count


@inner
def _vote_for(targets: np.ndarray, fewest: int, votes: np.ndarray, voted: np.ndarray, count: int) -> int:
    for target in targets:
        votes[np.uint32(target)] += 1
        if votes[np.uint32(target)] == fewest and count < len(voted):  # in long repeats a vote can wrap around
            voted[count] = target
            count += 1
    return count


@inner
def put_leaders_first(votes: np.ndarray, voted: np.ndarray, wanted: int) -> int:
    """Sort the `wanted` targets with most votes to the front, earlier ones first among equals. Returns their number."""
    count = min(wanted, len(voted))
    for k in range(1, len(voted)):
        target, place = voted[k], min(k, count)
        while place and votes[voted[place - 1]] < votes[target]:
            if place < count:
                voted[place] = voted[place - 1]
            place -= 1
        if place < count:
            voted[place] = target
    return count


@kernel
def seeded_bases(reads: Packed, pool: Pool) -> np.ndarray:
    """For each read, the most bases that the long seeds of one target cover; all, if it has a common seed."""
    (bases, starts), (k, _, _, first, targets) = reads, pool.long_seeds
    most = np.zeros(len(starts) - 1, np.int64)
    # For each target, where in `bases` its latest seed ends, and what its seeds cover of that read.
    ends, covered = np.zeros(len(pool.limits), np.int64), np.zeros(len(pool.limits), np.int64)
    kmers = np.empty(np.diff(starts).max() if len(most) else 0, np.int64)
    for index in range(len(most)):
        origin, count = starts[index], starts[index + 1] - starts[index] - k + 1
        for j in range(count):
            kmers[j] = kmer_at(bases, origin + j, k)
            prefetch(first, max(kmers[j], 0))
        for j in range(count):
            prefetch(targets, first[max(kmers[j], 0)])
        for j in range(count):
            if kmers[j] < 0:
                continue
            if first[kmers[j] + 1] - first[kmers[j]] > RARE_SEED:
                most[index] = starts[index + 1] - origin
                break
            for entry in range(first[kmers[j]], first[kmers[j] + 1]):
                target, end = targets[entry], origin + j + k
                covered[target] = covered[target] * (ends[target] > origin) + min(end - ends[target], k)
                ends[target], most[index] = end, max(most[index], covered[target])
    return most
