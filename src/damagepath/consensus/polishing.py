"""The likeliest sequence of a given length, by single edits of a draft.

Each read has a pair hidden Markov model against the draft. Its forward and backward sums price every edit at once.
"""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner
from damagepath.consensus.edits import ANY, BASE
from damagepath.consensus.scratch import DELETED, INSERTED, WIDEST, Scratch
from damagepath.reads.bases import Packed

_MOST_ROUNDS, _MOST_SLACK = 12, 5
# An insertion and a deletion that lie closer than this do not have the sum of their effects.
_APART = 2
# No read weighs more than this for or against an edit, since it may be a stranger to its cluster.
_MOST_ODDS = 1e5
# Odds that are more than rounding; and those that an edit needs if no read speaks for it.
_BETTER, _PLAUSIBLE = 1.001, 1e-3


class Channel(NamedTuple):
    """A library's error rates, by the places of `BASE`."""

    # The chance that a base, in rows, is read as each; that it is lost; and that one is inserted at a place.
    read_as: np.ndarray
    deleted: np.ndarray
    inserted: np.ndarray


@inner
def polish(reads: Packed, first: int, count: int, size: int, length: int, channel: Channel, scratch: Scratch) -> int:
    """Returns the draft's new size. It misses the `length` where only a blind guess would reach it."""
    draft, kept, best, best_size = scratch.draft, scratch.spare, -np.inf, -1
    for _ in range(_MOST_ROUNDS + abs(size - length)):
        chance = _price_edits(reads, first, count, size, channel, scratch)
        if size == length:
            if chance <= best + 1e-6:
                break
            best, best_size = chance, size
            for i in range(size):
                kept[i] = draft[i]
        size, edited = _edit(size, length, scratch)
        if not edited:
            break
    for i in range(best_size):
        draft[i] = kept[i]
    return size if best_size < 0 else best_size


@inner
def _edit(size: int, length: int, scratch: Scratch) -> tuple[int, bool]:
    """Make the edit, or the pair of an insertion and a deletion, that gains most and leads toward the `length`."""
    draft = scratch.draft
    changed, new, change = _best_edit(scratch, size, 0, 4, -_APART)
    added, base, addition = _best_edit(scratch, size + 1, INSERTED, INSERTED + 4, -_APART)
    dropped, _, drop = _best_edit(scratch, size, DELETED, DELETED + 1, -_APART)
    if size == length and abs(added - dropped) < _APART:
        elsewhere = _best_edit(scratch, size, DELETED, DELETED + 1, added)
        apart = _best_edit(scratch, size + 1, INSERTED, INSERTED + 4, dropped)
        if addition * elsewhere[2] > apart[2] * drop:
            dropped, _, drop = elsewhere
        else:
            added, base, addition = apart
    insert, delete = size < length and addition > 0, size > length and drop > 0
    if size == length:
        insert = delete = addition * drop > max(change, _BETTER)
    if not (insert or delete):
        draft[changed] = 1 << new if change > _BETTER else draft[changed]
        return size, change > _BETTER
    if delete:
        size, added = size - 1, added - (added > dropped)
        for i in range(dropped, size):
            draft[i] = draft[i + 1]
    if insert:
        for i in range(size, added, -1):
            draft[i] = draft[i - 1]
        draft[added], size = 1 << (base - INSERTED), size + 1
    return size, True


@inner
def _best_edit(scratch: Scratch, places: int, first: int, last: int, avoided: int) -> tuple[int, int, float]:
    place, choice, gain = 0, first, 0.0
    for i in range(places):
        for column in range(first, last):
            own = scratch.gains[i, column]
            if own > gain and (own > _PLAUSIBLE or scratch.support[i, column] > _BETTER) and abs(i - avoided) >= _APART:
                place, choice, gain = i, column, own
    return place, choice, gain


@inner
def _price_edits(reads: Packed, first: int, count: int, size: int, channel: Channel, scratch: Scratch) -> float:
    """Fill `gains` and `support`. Returns the logarithm of the reads' chance."""
    draft, total = scratch.draft[:size], 0.0
    for i in range(size + 1):
        for column in range(DELETED + 1):
            scratch.gains[i, column], scratch.support[i, column] = 1.0, 0.0
    for k in range(count):
        read = reads.bases[reads.starts[first + k] : reads.starts[first + k + 1]]
        longer = len(read) - size
        slack = min(max(scratch.distances[k] - abs(longer), 0) // 2 + 2, _MOST_SLACK)
        lowest, width = min(longer, 0) - slack, abs(longer) + 2 * slack + 1
        chance = _sum_paths(draft, read, lowest, width, channel, scratch) if width <= WIDEST else 0.0
        total += np.log(max(chance, 1e-290))
        if chance > 1e-290:
            _add_gains(draft, read, lowest, width, 1 / chance, channel, scratch)
    return total


@inner
def _sum_paths(
    draft: np.ndarray, read: np.ndarray, lowest: int, width: int, channel: Channel, scratch: Scratch
) -> float:
    """Column c of row i stands for i bases of the draft and i + `lowest` + c - 1 of the read."""
    forward, backward, size = scratch.forward, scratch.backward, len(draft)
    for i in range(size + 1):
        for c in range(width + 2):
            forward[i, c] = backward[i, c] = 0.0
    forward[0, 1 - lowest] = backward[size, len(read) - size - lowest + 1] = 1.0
    for i in range(size + 1):
        base, offset, left = BASE[draft[max(i - 1, 0)]], i + lowest - 1, 0.0
        for c in range(max(1, -offset), min(width, len(read) - offset) + 1):
            seen = BASE[read[np.uint64(max(offset + c - 1, 0))]]
            left = left * channel.inserted[seen] + forward[i, np.uint64(c)]
            if i:
                above = forward[np.uint64(i - 1)]
                left += above[np.uint64(c)] * channel.read_as[base, seen]
                left += above[np.uint64(c + 1)] * channel.deleted[base]
            forward[i, np.uint64(c)] = left
    for i in range(size, -1, -1):
        base, offset, right = BASE[draft[min(i, size - 1)]], i + lowest - 1, 0.0
        for c in range(min(width, len(read) - offset), max(1, -offset) - 1, -1):
            seen = BASE[read[np.uint64(min(offset + c, len(read) - 1))]]
            right = right * channel.inserted[seen] + backward[i, np.uint64(c)]
            if i < size:
                below = backward[np.uint64(i + 1)]
                right += below[np.uint64(c)] * channel.read_as[base, seen]
                right += below[np.uint64(c - 1)] * channel.deleted[base]
            backward[i, np.uint64(c)] = right
    return backward[0, 1 - lowest]


@inner
def _add_gains(
    draft: np.ndarray, read: np.ndarray, lowest: int, width: int, scale: float, channel: Channel, scratch: Scratch
) -> None:
    forward, backward, size, sums = scratch.forward, scratch.backward, len(draft), scratch.sums
    for i in range(size + 1):
        offset, after = i + lowest - 1, backward[min(i + 1, size)]
        for k in range(len(sums)):
            sums[k] = 0.0
        skipped = unread = joined = 0.0
        for c in range(max(1, -offset), min(width, len(read) - offset) + 1):
            here, seen = forward[i, np.uint64(c)], BASE[read[np.uint64(min(offset + c, len(read) - 1))]]
            sums[seen] += here * after[np.uint64(c)]
            sums[INSERTED + seen] += here * backward[i, np.uint64(c + 1)]
            skipped += here * after[np.uint64(c - 1)]
            unread += here * backward[i, np.uint64(c)]
            # Where the two sums meet, both would count the bases inserted there.
            joined += here * (after[np.uint64(c - 1)] - channel.inserted[seen] * after[np.uint64(c)])
        for base in range(4):
            changed, added = skipped * channel.deleted[base], unread * channel.deleted[base]
            for seen in range(5):
                changed += sums[seen] * channel.read_as[base, seen]
                added += sums[INSERTED + seen] * channel.read_as[base, seen]
            _enter(scratch, i, base, changed * scale if i < size and draft[i] != ANY else 0.0)
            _enter(scratch, i, INSERTED + base, added * scale)
        _enter(scratch, i, DELETED, joined * scale)


@inner
def _enter(scratch: Scratch, place: int, column: int, odds: float) -> None:
    scratch.gains[place, column] *= min(max(odds, 1 / _MOST_ODDS), _MOST_ODDS)
    scratch.support[place, column] = max(scratch.support[place, column], odds)
