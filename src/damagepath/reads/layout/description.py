"""A layout as people read it: the parts of a read, in order."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from damagepath.reads.layout.anchors import consensus, find_anchors, kits
from damagepath.reads.layout.flanks import SURE_SCORE
from damagepath.reads.layout.model import NEVER, Layout, Side
from damagepath.reads.layout.survey import Survey

# A strand is described if it has this share of the reads, and from so many of them.
_LOWEST_SHARE, _FLANKS = 0.02, 200
# The share of the reads at either extreme that the lengths of a part leave out.
_LEFT_OUT = 0.04
_SHORTEST_FIXED = 3


@dataclass(frozen=True)
class _Part:
    kind: str
    shortest: int
    longest: int
    sequence: str = ""
    name: str = ""


def describe(survey: Survey, layout: Layout) -> pd.DataFrame:
    """The `layout` table, without its library."""
    rows = []
    for strand in (0, 1):
        tail, head = 2 * strand, 2 * strand + 1
        share = len(survey.sides[tail].rows) / max(len(survey.reads), 1)
        if share < _LOWEST_SHARE:
            continue
        before, after = (list(_outwards(survey, k, layout.sides[k])) for k in (head, tail))
        lengths = (
            survey.design_length[survey.sides[tail].rows] - layout.sides[head].cropped - layout.sides[tail].cropped
        )
        placed = [
            *(("before", replace(part, sequence=part.sequence[::-1])) for part in reversed(before)),
            ("design", _Part("design", lengths.min(), lengths.max())),
            *(("after", part) for part in after),
        ]
        rows += [
            {"strand": "+-"[strand], "strand_share": share, "part": k, "place": place, **asdict(part)}
            for k, (place, part) in enumerate(placed)
        ]
    return pd.DataFrame(rows, columns=["strand", "strand_share", "part", "place", *_Part.__annotations__])


def _outwards(survey: Survey, k: int, side: Side) -> Iterator[_Part]:
    ends = survey.sides[k]
    if side.cropped:
        yield _Part("unread", side.cropped, side.cropped)
    elif (
        side.cut_from < NEVER
        and (cut := (ends.missing - ends.overhang).clip(0) * (survey.read_length[ends.rows] >= side.cut_from)).any()
    ):
        yield from _sized("unread", cut)
    flanks = survey.flanks(k, side.cropped)
    if not flanks or not (side.loose or np.median(list(map(len, flanks))) > 0):
        return
    flanks = flanks[:: len(flanks) // _FLANKS + 1]
    anchors = find_anchors(flanks)
    fixed = anchors[0].sequence if anchors else consensus(flanks, max(len(flanks) // 2, 3))
    word = fixed[:SURE_SCORE]
    starts = [
        (flank.find(word), len(flank)) for flank in flanks if word in flank and (anchors or flank.startswith(word))
    ]
    if len(fixed) < _SHORTEST_FIXED or not starts:
        yield from _sized("variable", list(map(len, flanks)))
        return
    yield from _sized("variable", [start for start, _ in starts])
    length = int(np.median([size - start for start, size in starts]))
    yield from _named(fixed := fixed[:length])
    yield from _sized("variable", [max(size - start - len(fixed), 0) for start, size in starts], least=5)


def _sized(kind: str, lengths: Sequence[int] | np.ndarray, least: int = 1) -> Iterator[_Part]:
    shortest, longest = np.quantile(lengths, (_LEFT_OUT, 1 - _LEFT_OUT), method="nearest")
    if longest >= least:
        yield _Part(kind, int(shortest), int(longest))


def _named(fixed: str) -> Iterator[_Part]:
    """A fixed sequence, cut in two where a known adapter begins."""
    for kit, adapters in kits().items():
        for adapter in adapters:
            if (start := fixed.find(adapter[: min(SURE_SCORE, max(len(fixed), 5))])) >= 0:
                yield from [_Part("fixed", start, start, fixed[:start])] if start else []
                yield _Part("adapter", len(fixed) - start, len(fixed) - start, fixed[start:], kit)
                return
    yield _Part("fixed", len(fixed), len(fixed), fixed)
