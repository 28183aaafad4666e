"""Votes for the targets that share seeds with an insert."""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.alignment.pool import BUCKET, Seeds
from damagepath.reads.words import kmer_at, prefetch

# How far a short seed may stray from the diagonals that the insert's length allows.
_BAND = 8
# Fewer short seeds than this are common between unrelated sequences.
_FEWEST_VOTES = 5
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
def fetch_ahead(next_read: np.ndarray, read_after: np.ndarray, seeds: Seeds) -> None:
    """A seed's lookup is two trips to memory, one after the other. Each is begun a read early."""
    for start in range(0, len(read_after) - seeds.k + 1, seeds.k):
        prefetch(seeds.first, max(kmer_at(read_after, start, seeds.k), 0))
    for start in range(0, len(next_read) - seeds.k + 1, seeds.k):
        prefetch(seeds.targets, seeds.first[max(kmer_at(next_read, start, seeds.k), 0)])


@inner
def vote_short(
    insert: np.ndarray, seeds: Seeds, lowest_shift: int, highest_shift: int, votes: np.ndarray, voted: np.ndarray
) -> int:
    """Vote with every short k-mer that a target has at about the same place, for badly damaged reads.

    The shifts bound a target's position less the insert's. Returns the number of targets put in `voted`.
    """
    k, buckets, first, targets = seeds
    # A region that many designs share tells them apart no better for being counted.
    commonest = max(len(votes) // 8, 1024)
    count, fewest = 0, min(_FEWEST_VOTES, len(insert) // 12 + 1)
    for start in range(len(insert) - k + 1):  # the trips to memory are made side by side, ahead of their use
        low = min(max(start + lowest_shift - _BAND, 0) // BUCKET, buckets - 1)
        begin = first[max(kmer_at(insert, start, k), 0) * buckets + low]
        for line in range(4):
            prefetch(targets, min(begin + 16 * line, len(targets) - 1))
    for start in range(len(insert) - k + 1):
        kmer = kmer_at(insert, start, k)
        low = max(start + lowest_shift - _BAND, 0) // BUCKET
        high = min((start + highest_shift + _BAND) // BUCKET + 1, buckets)
        if kmer < 0 or low >= high:
            continue
        begin, stop = first[kmer * buckets + low], first[kmer * buckets + high]
        if stop - begin > commonest:
            continue
        for target in targets[begin:stop]:
            votes[np.uint32(target)] += 1
            if votes[np.uint32(target)] == fewest and count < len(voted):  # in long repeats a vote can wrap around
                voted[count] = target
                count += 1
    return count
