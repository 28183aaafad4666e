"""Where an insert may begin and end, given the primers and adapters around it.

A flank's position is often uncertain: its first base may be wrong, or only one base of it read. So the
search offers a few edges, and the distance to the design decides between them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.bases import N, Packed, pack
from damagepath.reads.layout.model import Side

MOST_EDGES = 12
PROBE_LENGTH = 24
# A match scores its length less this for each error.
_ERROR_COST = 4
# A match this good is no accident, unless a design holds one too.
SURE_SCORE = 13
# So many bases are seldom in a probe by chance. Reading them all spares the processor wrong guesses.
_SELDOM_IN_PROBE = 4

# The columns of a side's rules, which are the fields of `Side`.
SPACER_LOW, SPACER_HIGH, OVERHANG_LOW, OVERHANG_HIGH, LOOSE, MARKED, CROPPED, CUT_FROM = range(8)


class Flanks(NamedTuple):
    """A layout's four sides, as the kernels take them. Side s has the probes `first[s]` to `first[s + 1]`."""

    masks: np.ndarray
    lengths: np.ndarray
    first: np.ndarray
    sure_score: int
    # Whether the strands have different probes.
    stranded: bool
    rules: np.ndarray
    # A flank that leaves fewer bases than this leaves too little to belong to any design.
    shortest_insert: int


class Edges(NamedTuple):
    """For each side of a read, the numbers of bases that its flank may take, and whether an anchor was found."""

    taken: np.ndarray
    counts: np.ndarray
    anchored: np.ndarray


def build_flanks(sides: Sequence[Side], shortest_insert: int, targets: Packed | None = None) -> Flanks:
    """With `targets`, an anchor that a design holds too is never taken for certain."""
    by_side = [[anchor.sequence[:PROBE_LENGTH] for anchor in side.anchors] for side in sides]
    probes = [probe for side in by_side for probe in side]
    masks = np.zeros((len(probes), N + 1), np.int64)
    for mask, probe in zip(masks, probes, strict=True):
        for bit, base in enumerate(pack([probe[::-1]]).bases[: len(probe)]):
            mask[slice(None) if base == N else base] |= 1 << bit
    lengths, first = np.array(list(map(len, probes)), np.int64), np.cumsum([0, *map(len, by_side)])
    rules = np.array(
        [(*side.spacer, *side.overhang, side.loose, side.marked, side.cropped, side.cut_from) for side in sides]
    )
    flanks = Flanks(masks, lengths, first, SURE_SCORE, by_side[:2] != by_side[2:], rules, shortest_insert)
    if targets is not None and _occurs_in_pool(*targets, flanks):
        return flanks._replace(sure_score=PROBE_LENGTH + 1)
    return flanks


@kernel
def new_edges() -> Edges:
    return Edges(np.zeros((4, MOST_EDGES), np.int64), np.zeros(4, np.int64), np.zeros(4, np.bool_))


@kernel
def edges_of(reads: Packed, flanks: Flanks) -> Edges:
    """The edges of every read, with a first axis for the reads."""
    bases, starts = reads
    count = len(starts) - 1
    found = Edges(
        np.zeros((count, 4, MOST_EDGES), np.int64), np.zeros((count, 4), np.int64), np.zeros((count, 4), np.bool_)
    )
    costs = np.empty(np.diff(starts).max() + 1 if count else 0, np.int64)
    for k in range(count):
        edges = Edges(found.taken[k], found.counts[k], found.anchored[k])
        find_edges(bases[starts[k] : starts[k + 1]], flanks, costs, edges)
    return found


@inner
def find_edges(read: np.ndarray, flanks: Flanks, costs: np.ndarray, edges: Edges) -> None:
    """`costs` is scratch space, longer than the read."""
    taken, counts, anchored = edges
    depth = min(max(len(read) - flanks.shortest_insert, 0), len(read))
    for side in range(4):
        if side < 2 or flanks.stranded:
            counts[side], anchored[side] = _find_side(read, flanks, side, depth, costs, taken)
        else:
            counts[side], anchored[side] = counts[side - 2], anchored[side - 2]
            for k in range(counts[side]):
                taken[side, k] = taken[side - 2, k]


@inner
def is_open(read_length: int, flanks: Flanks, edges: Edges, side: int) -> bool:
    """Whether the edges leave open where the insert ends, or how much of its design it is."""
    rules = flanks.rules
    if edges.anchored[side]:
        return bool(rules[side, CROPPED] or rules[side, SPACER_LOW] or rules[side, SPACER_HIGH])
    return bool(rules[side, CROPPED] or rules[side, LOOSE] or read_length >= rules[side, CUT_FROM])


@kernel
def _occurs_in_pool(bases: np.ndarray, starts: np.ndarray, flanks: Flanks) -> bool:
    costs = np.empty(np.diff(starts).max() + 1, np.int64)
    for target in range(len(starts) - 1):
        design = bases[starts[target] : starts[target + 1]]
        for side in range(2 * (target & 1), 2 * (target & 1) + 2):
            for probe in range(flanks.first[side], flanks.first[side + 1]):
                if _scan(design, side & 1, flanks.masks, probe, flanks.lengths[probe], costs)[0] >= SURE_SCORE:
                    return True
    return False


@inner
def _find_side(
    read: np.ndarray, flanks: Flanks, side: int, depth: int, costs: np.ndarray, edges: np.ndarray
) -> tuple[int, bool]:
    """Fill `edges[side]` with the numbers of bases that this side's flank may take, likeliest first.

    Returns how many there are, and whether they are certain. A damaged flank is looked for in the outer `depth`
    bases only.
    """
    masks, lengths = flanks.masks, flanks.lengths
    for probe in range(flanks.first[side], flanks.first[side + 1]):
        taken = _exact(read, side & 1, masks, probe, lengths[probe]) if lengths[probe] >= flanks.sure_score else 0
        if taken > 0:
            edges[side, 0] = taken
            return 1, True
    outer = read[:depth] if side & 1 else read[len(read) - depth :]
    offered, count, best_score = edges[side], 0, 0
    for probe in range(flanks.first[side], flanks.first[side + 1]):
        score, taken = _scan(outer, side & 1, masks, probe, lengths[probe], costs)
        sure = score >= flanks.sure_score
        if taken == 0 or (best_score >= flanks.sure_score and score < best_score):
            continue
        if sure and score > best_score:
            count = 0
        best_score = max(score, best_score)
        # One or two matching bases are likelier the insert's own, where the distance is the same.
        if score < 3:
            count = _offer(offered, count, 0)
        count = _offer(offered, count, taken)
        for other in range(1, depth + 1):
            if (costs[other] == 0 and not sure) or (costs[other] == costs[taken] and abs(other - taken) <= 3):
                count = _offer(offered, count, other)
    if best_score >= flanks.sure_score:
        return count, True
    return _offer(offered, min(count, MOST_EDGES - 1), 0), False


@inner
def _offer(edges: np.ndarray, count: int, taken: int) -> int:
    for k in range(count):
        if edges[k] == taken:
            return count
    if count == len(edges):
        return count
    edges[count] = taken
    return count + 1


@inner
def _exact(read: np.ndarray, head: int, masks: np.ndarray, probe: int, length: int) -> int:
    """The bases that a flank takes if its probe is there whole and unharmed, as it mostly is; otherwise 0.

    Each window is read backwards until that much is nowhere in the probe. The next begins there, so most bases are
    never looked at.
    """
    taken = length
    while taken <= len(read):
        places, place = -1, taken
        while place > taken - _SELDOM_IN_PROBE or (places and place > taken - length):
            places = places >> 1 & masks[probe, read[np.uint64(place - 1 if head else len(read) - place)]]
            place -= 1
        if places:
            return taken
        taken = place + 1 + length
    return 0


@inner
def _scan(
    read: np.ndarray, head: int, masks: np.ndarray, probe: int, length: int, costs: np.ndarray
) -> tuple[int, int]:
    """Myers' search from one end of the read inwards, for a probe that may hang over that end.

    `costs[t]` becomes the errors of a flank that takes t bases. Returns the best score and its t.
    """
    plus, minus, cost = 0, 0, 0
    best_score, best_taken = 0, 0
    for taken in range(1, len(read) + 1):
        base = read[np.uint64(taken - 1 if head else len(read) - taken)]
        # A flank too short to afford an error must not be missed for an N.
        equal = -1 if base == N and taken < _ERROR_COST else masks[probe, base]
        diagonal = (((equal & plus) + plus) ^ plus) | equal | minus
        up, down = minus | ~(diagonal | plus), plus & diagonal
        cost += (up >> (length - 1) & 1) - (down >> (length - 1) & 1)
        plus, minus = down << 1 | ~(diagonal | up << 1), up << 1 & diagonal
        costs[taken] = cost
        score = min(taken, length) - _ERROR_COST * cost
        if score >= best_score:
            best_score, best_taken = score, taken
    return best_score, best_taken
