"""The consensus of each cluster of reads. Nothing here sees a design: only its length."""

import numpy as np

from damagepath.compiled import kernel
from damagepath.consensus.majority import central_read, count_votes, follow_majority
from damagepath.consensus.polishing import Channel, polish
from damagepath.consensus.scratch import WIDEST, Scratch
from damagepath.reads.bases import Packed

_MOST_VOTES = 4


def reconstruct(reads: Packed, first: np.ndarray, count: np.ndarray, lengths: np.ndarray, channel: Channel) -> Packed:
    """Each cluster has `count` reads from its `first` on, at least one, and should give so many bases."""
    longest = max(np.diff(reads.starts).max(initial=0), lengths.max(initial=0))
    scratch = Scratch.of(int(longest), int(count.max(initial=1)))
    found = Packed(np.empty(len(first) * (longest + WIDEST), np.uint8), np.zeros(len(first) + 1, np.int64))
    clusters = np.column_stack([first, count, lengths]).astype(np.int64)
    _reconstruct(reads, clusters, channel, scratch, found)
    return Packed(found.bases[: found.starts[-1]].copy(), found.starts)


@kernel
def _reconstruct(reads: Packed, clusters: np.ndarray, channel: Channel, scratch: Scratch, found: Packed) -> None:
    for k in range(len(clusters)):
        first, count, length = clusters[k, 0], clusters[k, 1], clusters[k, 2]
        central = central_read(reads, first, count, length, scratch)
        size, clear = reads.starts[central + 1] - reads.starts[central], True
        for i in range(size):
            scratch.draft[i] = reads.bases[reads.starts[central] + i]
        for _ in range(_MOST_VOTES * (count > 1)):
            count_votes(reads, first, count, size, scratch)
            size, shifted, clear = follow_majority(count, size, scratch)
            if not shifted:
                break
        if count > 1 and size > 0 and not (clear and size == length):
            size = polish(reads, first, count, size, length, channel, scratch)
        for i in range(size):
            found.bases[found.starts[k] + i] = scratch.draft[i]
        found.starts[k + 1] = found.starts[k] + size
