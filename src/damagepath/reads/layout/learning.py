"""A library's layout, from a survey of its reads and from the settings. docs/layout.md explains the rules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from damagepath.reads.bases import pack, reverse_complement
from damagepath.reads.layout.anchors import find_anchors, given_anchors
from damagepath.reads.layout.flanks import MOST_EDGES, SURE_SCORE, build_flanks, edges_of
from damagepath.reads.layout.model import FORWARD_TAIL, REVERSE_TAIL, SIDES, Anchor, Layout, Side, same_design_end
from damagepath.reads.layout.short_ends import decide_short_ends, find_crop, read_length_limit
from damagepath.reads.layout.survey import Survey
from damagepath.settings.stages import AlignSettings

# A strand with fewer surveyed reads than this, and with under a quarter of them, is too rare to learn from.
_FEWEST_READS = 30
# The share of the reads at either extreme whose flank's length counts as unusual.
_UNUSUAL = 0.005
# A flank this long, in most reads, is no leftover of trimming.
_REAL_FLANK = 3


@dataclass(frozen=True)
class _Fit:
    """How the flanks of one side's reads fit its anchors."""

    overhang: np.ndarray
    anchored: np.ndarray
    # The bases between the insert and the nearest edge that the anchors offer.
    excess: np.ndarray


def learn_layout(survey: Survey, settings: AlignSettings, shortest_insert: int, merged: bool) -> Layout:
    """`merged` says that both ends of each sequence are the start of a read, and so ends of the molecule."""
    crops = [find_crop(survey, side) for side in SIDES]
    tails = [flank for side in (FORWARD_TAIL, REVERSE_TAIL) for flank in survey.flanks(side, crops[side])]
    given = [Side(anchors, cropped=crop) for anchors, crop in zip(given_anchors(settings, tails), crops, strict=True)]
    given_fits = _fit(survey, given, shortest_insert)
    unexplained = [_is_structure(fit.excess, survey.insertion_rate) for fit in given_fits]
    known = [_is_known(survey, side) for side in SIDES]
    warnings = _contradictions(survey, settings, given_fits, known)

    if settings.layout == "as_given":
        sides = [replace(side, cropped=0) for side in given]
        if any(known[side] and (unexplained[side] or crops[side]) for side in SIDES):
            warnings.append(
                "The reads do not begin and end as the settings say, and the difference counts as damage. "
                "Remove `reads.layout: as_given` to have their layout learnt."
            )
    else:
        sides = [
            _with_found_anchors(side, survey.flanks(k, side.cropped)) if unexplained[k] else side
            for k, side in enumerate(given)
        ]
        fits = _fit(survey, sides, shortest_insert) if any(unexplained) else given_fits
        sides = [_with_lengths(side, fit, survey.insertion_rate) for side, fit in zip(sides, fits, strict=True)]
        for k in SIDES:
            if not known[k]:
                sides[k] = _like_other_strand(
                    given[k], sides[same_design_end(k)], unexplained[k ^ 2] or unexplained[same_design_end(k)]
                )
    ends = decide_short_ends(survey, sides, known, settings, merged)
    limit = read_length_limit(survey, sides) if not merged else ends.heads_cut_from
    cuts = (min(ends.tails_cut_from, limit), ends.heads_cut_from)
    sides = [replace(side, cut_from=cuts[k & 1]) for k, side in enumerate(sides)]
    return Layout(tuple(sides), ends.reason, (*warnings, *ends.warnings))


def _is_known(survey: Survey, side: int) -> bool:
    count = len(survey.sides[side].rows)
    return count >= _FEWEST_READS or 4 * count > len(survey.reads)


def _fit(survey: Survey, sides: Sequence[Side], shortest_insert: int) -> list[_Fit]:
    edges = edges_of(pack(survey.reads), build_flanks(sides, shortest_insert))
    fits = []
    for k, side in enumerate(sides):
        rows, overhang = survey.clean(k, side.cropped)
        offered = np.arange(MOST_EDGES) < edges.counts[rows, k, None]
        gaps = overhang[:, None] - edges.taken[rows, k]
        nearest = np.where(offered, np.abs(gaps), np.inf).argmin(axis=1)
        fits.append(_Fit(overhang, edges.anchored[rows, k], gaps[np.arange(len(rows)), nearest]))
    return fits


def _is_structure(excess: np.ndarray, insertion_rate: float) -> bool:
    """Whether more reads have extra bases at this end than insertions explain.

    Whoever trims primers from noisy reads leaves many times the insertions of one site at the cut.
    """
    for shortest, longest, lowest_share, sites in ((1, 2, 0.01, 20), (3, np.inf, 0.002, 5)):
        count = np.count_nonzero((shortest <= np.abs(excess)) & (np.abs(excess) <= longest))
        expected = len(excess) * max(lowest_share, sites * insertion_rate)
        if count > min(expected, len(excess) / 2) + 2:
            return True
    return False


def _with_found_anchors(side: Side, flanks: Sequence[str]) -> Side:
    """An expected anchor that the reads have further out is cut too short to be certain.

    It would mark the wrong place where a primer is harmed, but marks the right one where the molecule broke.
    """
    found = find_anchors(flanks)

    def is_displaced(anchor: Anchor) -> bool:
        word = anchor.sequence[:SURE_SCORE]
        return any(word in other.sequence for other in found) or any(flank.find(word) > 0 for flank in flanks)

    expected = (Anchor(one.sequence[: SURE_SCORE - 1]) if is_displaced(one) else one for one in side.anchors)
    return replace(side, anchors=tuple(dict.fromkeys((*found, *expected))))


def _with_lengths(side: Side, fit: _Fit, insertion_rate: float) -> Side:
    if len(fit.overhang) == 0:
        return side
    spaced = _is_structure(fit.excess * fit.anchored, insertion_rate)
    unmarked = _is_structure(fit.excess * ~fit.anchored, insertion_rate)
    flanked = bool(np.median(fit.overhang) >= _REAL_FLANK)
    return replace(
        side,
        spacer=_usual(fit.excess[fit.anchored]) if spaced else (0, 0),
        overhang=_usual(fit.overhang[~fit.anchored]) if unmarked else (0, 0),
        loose=spaced or unmarked or flanked,
        marked=bool(fit.anchored.mean() > 0.5),
    )


def _usual(lengths: np.ndarray) -> tuple[int, int]:
    low, high = np.quantile(lengths, _UNUSUAL, method="lower"), np.quantile(lengths, 1 - _UNUSUAL, method="higher")
    return int(low), int(high)


def _like_other_strand(given: Side, mirrored: Side, structured: bool) -> Side:
    """For a strand too rare to learn from. If the other holds surprises, this one's ends are left free."""
    if structured:
        return Side(loose=True, cropped=mirrored.cropped)
    return replace(given, loose=mirrored.loose, cropped=mirrored.cropped)


def _contradictions(survey: Survey, settings: AlignSettings, fits: Sequence[_Fit], known: Sequence[bool]) -> list[str]:
    """A warning for each configured sequence that the reads lack, where they have something else."""
    strand = int(len(survey.sides[REVERSE_TAIL].rows) > len(survey.sides[FORWARD_TAIL].rows))
    primers = {"left_primer": settings.left_primer.upper(), "right_primer": settings.right_primer.upper()}
    warnings = []
    for (name, primer), head in zip(primers.items(), (1 - strand, strand), strict=True):
        side = 2 * strand + head
        fit = fits[side]
        explained = (np.abs(fit.excess) <= 1) | (fit.overhang == 0)
        if not primer or not known[side] or len(explained) == 0 or explained.mean() > 0.5:
            continue
        forms = {
            f"its reverse complement, {reverse_complement(primer)}": reverse_complement(primer),
            "it": primer,
        }
        reads = [
            reverse_complement(survey.reads[row]) if strand else survey.reads[row] for row in survey.sides[side].rows
        ]
        seen = [text for text, form in forms.items() if 2 * sum(form in read for read in reads) > len(reads)]
        instead = f"They have {seen[0]}{' in another place' if seen[0] == 'it' else ''}. " if seen else ""
        warnings.append(
            f"The reads do not have `reads.{name}` ({primer}) {'before' if name == 'left_primer' else 'after'} the "
            f"design. {instead}Write each primer as it stands on the design's strand, or leave it out."
        )
    flanked = np.concatenate([fits[side].overhang for side in (FORWARD_TAIL, REVERSE_TAIL)]) >= SURE_SCORE
    for adapter in map(str.upper, settings.adapters):
        word = adapter[:SURE_SCORE]
        if 2 * flanked.sum() > len(flanked) and "N" not in word and not any(word in read for read in survey.reads):
            warnings.append(
                f"No read that was tried has the adapter {adapter} of `reads.adapters`. Check it, or leave it out."
            )
    return warnings
