"""Broken molecules, among the reads that match no whole design."""

from dataclasses import dataclass

import numpy as np

from damagepath.reads.alignment.chimeras import LOWEST_SCORE, two_designs
from damagepath.reads.alignment.evidence import Evidence, own_bases
from damagepath.reads.alignment.placement import Placements
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.bases import Packed
from damagepath.reads.layout.flanks import (
    CROPPED,
    CUT_FROM,
    LOOSE,
    MARKED,
    MOST_EDGES,
    OVERHANG_HIGH,
    SPACER_HIGH,
    Flanks,
    edges_of,
)

# What is kept of the design: its start, its end, neither, or both.
KINDS = ("prefix", "suffix", "middle", "inner_loss")
_PREFIX, _SUFFIX, _MIDDLE, _INNER_LOSS = range(len(KINDS))
# A chain that leads by this much is not another design's.
_LEAD = 4
# A chain stops up to this many bases short of an insert's end, if an error lies there.
_SLACK = 9


@dataclass(frozen=True)
class Fragments:
    """`start` and `end` are on the design's strand: the stretch kept, or for an inner loss the stretch lost."""

    read: np.ndarray
    target: np.ndarray
    # Whether designs that are nearly alike fit as well, so that it is of no one design.
    shared: np.ndarray
    kind: np.ndarray
    start: np.ndarray
    end: np.ndarray
    # Other reads that are a short part of a design only because the rest was not read.
    cut_short: np.ndarray


@dataclass(frozen=True)
class _End:
    """One end of each placed read."""

    # The design's bases beyond it.
    missing: np.ndarray
    broken: np.ndarray
    # The read goes on with about as many bases as the design does, but other ones.
    garbled: np.ndarray


def find_fragments(reads: Packed, placed: Placements, pool: Pool, evidence: Evidence, flanks: Flanks) -> Fragments:
    edges = edges_of(reads, flanks)
    rows, read_length = np.arange(len(placed.target)), np.diff(reads.starts)
    length, reverse = np.diff(pool.starts)[placed.target], placed.target & 1

    def end_of(side: np.ndarray, missing: np.ndarray, overhang: np.ndarray) -> _End:
        rules, taken = flanks.rules[side], edges.taken[rows, side]
        # The read's bases between the chain and its flank, where the flank's edge is known.
        offered = np.arange(MOST_EDGES) < edges.counts[rows, side, None]
        gaps = np.where(offered, overhang[:, None] - taken, overhang[:, None] + _SLACK)
        spare = gaps[rows, np.abs(gaps).argmin(axis=1)]
        spare -= spare.clip(0, rules[:, SPACER_HIGH].clip(0))
        anchored = edges.anchored[rows, side]
        bounded = anchored | (rules[:, LOOSE] == 0) | (rules[:, MARKED] == 1)
        missing = (missing - spare * (bounded & (spare <= _SLACK))).clip(0)
        lost = missing - rules[:, CROPPED]
        unread = ~anchored & (read_length >= rules[:, CUT_FROM]) & (overhang <= _SLACK)
        broken = (lost > _SLACK) & ~unread
        # What follows a tail may fill up the read, but a head's flank has its usual length.
        foreign = np.where(bounded, spare, (overhang - rules[:, OVERHANG_HIGH]) * (side & 1))
        return _End(missing, broken, broken & (foreign > np.maximum(lost - _SLACK, _SLACK)))

    tail = end_of(2 * reverse, length - placed.last, read_length - placed.end)
    head = end_of(2 * reverse + 1, placed.first, placed.start)
    leap = placed.leap_end - placed.leap_start
    shared = placed.score < placed.rival_score + _LEAD
    # With a rival, it must hold more than a primer, unless its design is all but wholly what others have too.
    target = placed.target.clip(0)
    own, whole = (
        own_bases(pool, evidence, target, *span)
        for span in ((placed.first, placed.last), (0 * target, np.diff(pool.starts)[target]))
    )
    telling = (own >= LOWEST_SCORE) | ((whole < LOWEST_SCORE) & (4 * placed.score >= length))
    sure = (placed.score >= LOWEST_SCORE) & (~shared | telling) & (3 * placed.score >= placed.end - placed.start)
    sure &= ~two_designs(placed)
    inner = (leap > _SLACK) & (leap >= np.maximum(head.missing * head.broken, tail.missing * tail.broken))
    lacks_start, lacks_end = np.where(reverse, (tail.broken, head.broken), (head.broken, tail.broken))
    kind = np.select([inner, lacks_start & lacks_end, lacks_start], [_INNER_LOSS, _MIDDLE, _SUFFIX], _PREFIX)
    first = np.where(inner, placed.leap_start, head.missing)
    last = np.where(inner, placed.leap_end, length - tail.missing)
    start, end = np.where(reverse, (length - last, length - first), (first, last))
    damaged = inner | head.broken | tail.broken
    found = sure & damaged & ~head.garbled & ~tail.garbled
    cut_short = (placed.score >= LOWEST_SCORE) & ~damaged & (2 * (last - first) < length)
    return Fragments(
        rows[found], placed.target[found], shared[found], kind[found], start[found], end[found], rows[cut_short]
    )
