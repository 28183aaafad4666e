"""A first consensus: the most central read, corrected by the majority of the others."""

import numpy as np

from damagepath.compiled import inner
from damagepath.consensus.edits import ANY, BASE, trace, wavefronts
from damagepath.consensus.scratch import DELETED, INSERTED, Scratch
from damagepath.reads.bases import Packed

_CANDIDATES = 5
# A column is clear if under this share of the reads contradict it.
_DISSENT = 0.34


@inner
def central_read(reads: Packed, first: int, count: int, length: int, scratch: Scratch) -> int:
    """Of the first few, the one nearest to the others and to the `length`."""
    costs, candidates = scratch.distances, min(count, _CANDIDATES)
    for k in range(candidates):
        costs[k] = abs(reads.starts[first + k + 1] - reads.starts[first + k] - length)
    for k in range(candidates):
        one = reads.bases[reads.starts[first + k] : reads.starts[first + k + 1]]
        for j in range(k):
            other = reads.bases[reads.starts[first + j] : reads.starts[first + j + 1]]
            distance = wavefronts(one, other, scratch.fronts)
            costs[k] += distance
            costs[j] += distance
    best = 0
    for k in range(candidates):
        best = k if costs[k] < costs[best] else best
    return first + best


@inner
def count_votes(reads: Packed, first: int, count: int, size: int, scratch: Scratch) -> None:
    """Each read's vote at each place of the draft, which has this `size`, and its distance from the draft."""
    draft, votes, edits = scratch.draft[:size], scratch.votes, scratch.edits
    for i in range(size + 1):
        for choice in range(votes.shape[1]):
            votes[i, choice] = 0
    for k in range(count):
        read = reads.bases[reads.starts[first + k] : reads.starts[first + k + 1]]
        distance = scratch.distances[k] = wavefronts(draft, read, scratch.fronts)
        trace(draft, read, scratch.fronts, distance, edits)
        i = j = 0
        inserted_at = -1
        for edit in range(distance + 1):
            end = min(edits[edit, 0], size) if edit < distance else size
            for step in range(min(end - i, len(read) - j)):
                votes[np.uint64(i + step), BASE[read[np.uint64(j + step)]]] += 1
            if edit < distance:
                i, j, gain = end, min(edits[edit, 1], len(read)), edits[edit, 2]
                if gain < 0:
                    votes[i, DELETED] += 1
                    i += 1
                elif gain > 0 and j < len(read):
                    votes[i, INSERTED + BASE[read[j]]] += inserted_at != i
                    inserted_at, j = i, j + 1


@inner
def follow_majority(count: int, size: int, scratch: Scratch) -> tuple[int, bool, bool]:
    """Rewrite the draft. Returns its size, whether any base came or went, and whether every column was clear."""
    votes, draft, written = scratch.votes, scratch.draft, scratch.spare
    filled, shifted, clear = 0, False, True
    for i in range(size + 1):
        best, voters = _most_voted(votes[i], INSERTED, 0)
        if 2 * voters > count and filled < len(written):
            written[filled], filled, shifted = 1 << best, filled + 1, True
        clear &= voters < _DISSENT * count
        if i == size or filled == len(written):
            break
        best, voters = _most_voted(votes[i], 0, BASE[draft[i]] & 3)
        if 2 * votes[i, DELETED] > count:
            shifted = True
            continue
        written[filled], filled = 1 << best if voters else ANY, filled + 1
        voters += votes[i, DELETED]
        clear &= voters - votes[i, best] <= _DISSENT * voters
    for i in range(filled):
        draft[i] = written[i]
    return filled, shifted, clear


@inner
def _most_voted(votes: np.ndarray, offset: int, favourite: int) -> tuple[int, int]:
    """The base, and the votes for all four. A tie goes to the `favourite`."""
    best, total = int(favourite), 0
    for base in range(4):
        total += votes[offset + base]
        best = base if votes[offset + base] > votes[offset + best] else best
    return best, total
