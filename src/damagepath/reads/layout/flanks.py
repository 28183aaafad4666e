"""Where an insert may begin and end, given the primers and adapters around it.

A flank's position is often uncertain: its first base may be wrong, or only one base of it read. So the
search offers a few edges, and the distance to the design decides between them.
"""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.bases import N, pack, reverse_complement

MOST_EDGES = 12
_PROBE_LENGTH = 24
# A match scores its length less this for each error.
_ERROR_COST = 4
# A match this good is no accident, unless a design holds one too.
_SURE_SCORE = 13
# A primer this long is recognised without the adapter behind it.
_WHOLE_PRIMER = 16


class Flanks(NamedTuple):
    """Probes for four sides: the tail and head of a forward read, then those of a reverse read.

    Side s has the probes `first[s]` to `first[s + 1]`. Every probe is written outwards from the insert.
    """

    masks: np.ndarray
    lengths: np.ndarray
    first: np.ndarray
    sure_score: int
    # Whether there are primers. Without them, both strands have the same flanks.
    stranded: bool


def build_flanks(adapters: list[str], left: str, right: str, pool: Pool | None) -> Flanks:
    """`left` and `right` are the primer sites as they stand around the design, on its strand."""
    sides = []
    for head, tail in ((left, right), (reverse_complement(right), reverse_complement(left))):
        sides.append([tail] if len(tail) >= _WHOLE_PRIMER else [tail + adapter for adapter in adapters])
        sides.append([head[::-1]] if head else [])
    probes = [probe[:_PROBE_LENGTH] for side in sides for probe in side]
    masks = np.zeros((len(probes), N + 1), np.int64)
    for mask, probe in zip(masks, probes, strict=True):
        for bit, base in enumerate(pack([probe[::-1]]).bases[: len(probe)]):
            mask[slice(None) if base == N else base] |= 1 << bit
    first = np.cumsum([0, *map(len, sides)])
    flanks = Flanks(masks, np.array(list(map(len, probes))), first, _SURE_SCORE, bool(left or right))
    if pool is not None and _occurs_in_pool(pool.bases, pool.starts, flanks):
        return flanks._replace(sure_score=_PROBE_LENGTH + 1)
    return flanks


@kernel
def _occurs_in_pool(bases: np.ndarray, starts: np.ndarray, flanks: Flanks) -> bool:
    costs = np.empty(np.diff(starts).max() + 1, np.int64)
    for target in range(len(starts) - 1):
        design = bases[starts[target] : starts[target + 1]]
        for side in range(2 * (target & 1), 2 * (target & 1) + 2):
            for probe in range(flanks.first[side], flanks.first[side + 1]):
                if _scan(design, side & 1, flanks.masks, probe, flanks.lengths[probe], costs)[0] >= _SURE_SCORE:
                    return True
    return False


@inner
def find_edges(read: np.ndarray, flanks: Flanks, side: int, depth: int, costs: np.ndarray, edges: np.ndarray) -> int:
    """Fill `edges[side]` with the numbers of bases that this side's flank may take, likeliest first.

    Returns how many there are. A damaged flank is looked for in the outer `depth` bases only.
    `costs` is scratch space, longer than the read.
    """
    masks, lengths = flanks.masks, flanks.lengths
    for probe in range(flanks.first[side], flanks.first[side + 1]):
        taken = _exact(read, side & 1, masks, probe, lengths[probe])
        if taken > 0 and lengths[probe] >= flanks.sure_score:
            edges[side, 0] = taken
            return 1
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
    return count if best_score >= flanks.sure_score else _offer(offered, min(count, MOST_EDGES - 1), 0)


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
    """The bases that a flank takes if its probe is there whole and unharmed, as it mostly is; otherwise 0."""
    matched = 0
    for taken in range(1, len(read) + 1):
        matched = (matched << 1 | 1) & masks[probe, read[np.uint64(taken - 1 if head else len(read) - taken)]]
        if matched >> (length - 1):
            return taken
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
