"""Votes for the targets that share seeds with an insert."""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.pool import BUCKET, Seeds
from damagepath.reads.words import kmer_at

# How far a short seed may stray from the diagonals that the insert's length allows.
_BAND = 8
# Fewer short seeds than this are common between unrelated sequences.
_FEWEST_VOTES = 5


@inner
def vote_long(
    insert: np.ndarray, seeds: Seeds, commonest: int, votes: np.ndarray, voted: np.ndarray, found: np.ndarray
) -> tuple[int, int, int]:
    """Vote with the insert's disjoint k-mers, passing over those in more than `commonest` places.

    An error spoils at most one of them, so a target with v votes from s seeds is at least s - v away.
    Returns the number of targets put in `voted`, of seeds used, and of seeds passed over.
    `found` is scratch space, as long as the insert.
    """
    k, first, targets = seeds.k, seeds.first, seeds.targets
    count = used = skipped = 0
    # All lookups come first, so that the processor waits for their memory at once and not in turn.
    for start in range(0, len(insert) - k + 1, k):
        kmer = kmer_at(insert, start, k)
        if kmer >= 0:
            found[3 * used], found[3 * used + 1] = first[kmer], first[kmer + 1]
            used += 1
    for seed in range(used):
        found[3 * seed + 2] = targets[min(found[3 * seed], len(targets) - 1)]
    for seed in range(used):
        begin, stop = found[3 * seed], found[3 * seed + 1]
        if stop - begin > commonest:
            skipped += 1
            continue
        previous = -1
        for entry in range(begin, stop):
            target = found[3 * seed + 2] if entry == begin else targets[entry]
            if target != previous:
                if votes[target] == 0:
                    voted[count] = target
                    count += 1
                votes[target] += 1
            previous = target
    return count, used - skipped, skipped


@inner
def vote_short(
    insert: np.ndarray,
    seeds: Seeds,
    lowest_shift: int,
    highest_shift: int,
    votes: np.ndarray,
    voted: np.ndarray,
) -> int:
    """Vote with every short k-mer that a target has at about the same place, for badly damaged reads.

    The shifts bound a target's position less the insert's. Returns the number of targets put in `voted`.
    """
    k, buckets, first, targets = seeds
    # A region that many designs share tells them apart no better for being counted.
    commonest = max(len(votes) // 8, 1024)
    count = 0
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
            if votes[np.uint32(target)] == _FEWEST_VOTES:
                voted[count] = target
                count += 1
    return count
