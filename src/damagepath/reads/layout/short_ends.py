"""A read that stops inside its design: did the molecule end there, or was the rest not read?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damagepath.errors import DamagepathError
from damagepath.reads.layout.anchors import kits
from damagepath.reads.layout.flanks import SURE_SCORE
from damagepath.reads.layout.model import (
    FORWARD_TAIL,
    NEVER,
    REVERSE_TAIL,
    SIDES,
    Side,
    is_head,
    same_design_end,
)
from damagepath.reads.layout.survey import Survey, commonest
from damagepath.settings.stages import AlignSettings

# Fewer reads than this show no habit of a library's.
_FEWEST_READS = 10
# An end that under this share of the reads reach is one that the library leaves out.
_HARDLY_ANY = 0.05
# Tails that lose under this share of the design's bases more than heads do change no result.
_NEGLIGIBLE = 0.0003
# Ordinary deletions near an end make it lose up to this share.
_ORDINARY = 0.001
# How many times as much the tails must lose as the heads: at the same end of the design, and at its other end.
_LOPSIDED, _LOPSIDED_ON_ONE_STRAND = 1.5, 3.0
_POOR = chr(33 + 20)
# The qualities of so many last bases show whether a read was fading.
_LAST_BASES = 5


class UndecidedError(DamagepathError):
    def __init__(self, evidence: str) -> None:
        super().__init__(
            f"{evidence}, and the reads cannot tell whether the molecules end there or were trimmed. Set "
            "`reads.short_ends`, or the column `short_ends` of the sample sheet, to `unread` if the reads were cropped "
            "or trimmed for quality, and to `damage` if only adapters were removed. The raw reads would settle it."
        )


@dataclass(frozen=True)
class Decision:
    reason: str
    tails_cut_from: int = NEVER
    heads_cut_from: int = NEVER
    warnings: tuple[str, ...] = ()


def find_crop(survey: Survey, side: int) -> int:
    """The bases that all reads lack at this end of their design, as when only the designs include a primer."""
    ends = survey.sides[side]
    missing, share = commonest(ends.missing)
    if len(ends.rows) < _FEWEST_READS or missing == 0 or share < 0.4:
        return 0
    # Deletions move the place where a sequencer runs out of cycles, and not the place where a primer was cut off.
    at_one_length = commonest(survey.read_length[ends.rows][ends.overhang == 0])[1] * np.mean(ends.overhang == 0)
    if not is_head(side) and at_one_length >= share:
        return 0
    return missing if np.mean(ends.missing == 0) < _HARDLY_ANY else 0


def read_length_limit(survey: Survey, sides: Sequence[Side]) -> int:
    """The sequencer's read length, if reads of that length stop inside their designs or many have it."""
    if len(survey.reads) == 0:
        return NEVER
    longest = survey.read_length == survey.read_length.max()
    short = _shortfalls(survey, sides)[0] > 0
    runs_out = np.count_nonzero(longest & short & (survey.growth <= 0)) >= 3
    outgrown = longest.mean() > 0.1 and survey.design_length.max() > survey.read_length.max()
    return int(survey.read_length.max()) if runs_out or outgrown else NEVER


def decide_short_ends(
    survey: Survey, sides: Sequence[Side], known: Sequence[bool], settings: AlignSettings, merged: bool
) -> Decision:
    if settings.short_ends != "auto":
        cut_from = 0 if settings.short_ends == "unread" else NEVER
        return Decision("the settings say so", cut_from, cut_from)
    if settings.layout == "as_given":
        return Decision("`reads.layout` is `as_given`")
    if merged:
        return Decision("both ends of a merged pair are the molecule's")
    if len(survey.reads) < _FEWEST_READS:
        return Decision("too few reads were placed to tell")
    tail, head = _shortfalls(survey, sides)
    length = survey.design_length.mean()
    bare_head = all(sides[side].overhang[1] <= 2 and not sides[side].anchors for side in SIDES[1::2] if known[side])
    if bare_head and np.mean(head > 0) > 0.5 and np.median(head) < length / 4:
        raise UndecidedError(f"{np.mean(head > 0):.0%} of the reads begin inside their design, at various places")
    if _runs_into_adapter(survey, sides):
        return Decision("an adapter would follow if the molecule ended there", 0)
    free = survey.read_length < read_length_limit(survey, sides)
    if np.mean(tail > 0) > 1 - _HARDLY_ANY and np.mean(head > 0) < 0.5:
        return Decision("hardly any read reaches the end of its design", 0)
    return _weigh_tails_against_heads(survey, tail * free, head, known)


def _weigh_tails_against_heads(survey: Survey, tail: np.ndarray, head: np.ndarray, known: Sequence[bool]) -> Decision:
    """Trimming takes the end that was read last. A break takes either end, and so shows at the heads too."""
    both_strands = known[FORWARD_TAIL] and known[REVERSE_TAIL]
    pairs = [
        (tail[survey.sides[side].rows], head[survey.sides[same_design_end(side) if both_strands else side].rows])
        for side in (FORWARD_TAIL, REVERSE_TAIL)
        if known[side]
    ]
    weights = np.array([len(tails) for tails, _ in pairs]) / sum(len(tails) for tails, _ in pairs)
    at_tails, at_heads = weights @ np.array([(tails.mean(), heads.mean()) for tails, heads in pairs])
    error = np.sqrt(weights**2 @ [tails.var() / len(tails) + heads.var() / len(heads) for tails, heads in pairs])
    excess, short = at_tails - at_heads, tail > 0
    if excess < max(3 * error, _NEGLIGIBLE * survey.design_length.mean()):
        return Decision("reads stop early no more than they start late, as trimmed ones would")
    evidence = f"{short.mean():.0%} of the reads stop inside their design, by {tail[short].mean():.0f} bases on average"
    trimmed = _qualities_show_trimming(survey, short)
    if not trimmed and at_tails < _LOPSIDED * at_heads:
        return Decision("reads start late about as much as they stop early, as broken molecules do")
    if not trimmed and not both_strands:
        if trimmed is False:
            raise UndecidedError(f"{evidence}, though their qualities show no trimming")
        if at_tails < _LOPSIDED_ON_ONE_STRAND * at_heads and at_heads > _ORDINARY * survey.design_length.mean():
            raise UndecidedError(f"{evidence}, and {np.mean(head > 0):.0%} start late")
        if commonest(tail[short])[1] > 0.6 and commonest(tail[short])[0] > 2:
            raise UndecidedError(f"{evidence}, mostly at one place")
    reason = (
        "their qualities fade there" if trimmed else "only the end that is read last falls short, as after trimming"
    )
    warning = (
        f"{evidence}. That counts as unread and not as damage, since {reason}. "
        "If only adapters were removed from these reads, set `reads.short_ends: damage`."
    )
    return Decision(reason, 0, warnings=(warning,))


def _shortfalls(survey: Survey, sides: Sequence[Side]) -> tuple[np.ndarray, np.ndarray]:
    """For the tail and the head of each read, the design's bases that it has no base for, beyond any crop."""
    short = np.zeros((2, len(survey.reads)), dtype=int)
    for k, (ends, side) in enumerate(zip(survey.sides, sides, strict=True)):
        # Before a head, the usual flank is there whether or not the molecule is whole.
        usual = commonest(survey.clean(k, side.cropped)[1])[0] if is_head(k) else 0
        short[k & 1, ends.rows] = ends.missing - side.cropped - (ends.overhang - usual).clip(0)
    return short[0].clip(0), short[1].clip(0)


def _runs_into_adapter(survey: Survey, sides: Sequence[Side]) -> bool:
    """Whether the reads still have their adapters: known ones, or any that fill up a molecule to the read length."""
    tails = [flank for side in (FORWARD_TAIL, REVERSE_TAIL) for flank in survey.flanks(side, sides[side].cropped)]
    words = {adapter[:SURE_SCORE] for kit in kits().values() for adapter in kit}
    if 4 * sum(any(word in tail for word in words) for tail in tails) > len(tails):
        return True
    flanked = 2 * sum(len(tail) > 2 for tail in tails) > len(tails)
    lengths = survey.read_length[survey.growth < 0]
    return bool(flanked and len(lengths) >= _FEWEST_READS and np.mean(lengths == survey.read_length.max()) > 0.3)


def _qualities_show_trimming(survey: Survey, short: np.ndarray) -> bool | None:
    """True if short reads fade before they end, False if reads end in poor bases, None if qualities are silent."""
    ends = [(text or "")[-_LAST_BASES:] for text in survey.qualities]
    rated = np.array([len(text) == _LAST_BASES for text in ends])
    if min(np.count_nonzero(rated & short), np.count_nonzero(rated & ~short)) < _FEWEST_READS:
        return None
    last = np.array([list(text.encode()) for text in ends if len(text) == _LAST_BASES])
    of_short, of_whole = last[short[rated]].mean(axis=1), last[~short[rated]].mean(axis=1)
    error = np.sqrt(of_short.var() / len(of_short) + of_whole.var() / len(of_whole))
    if of_whole.mean() - of_short.mean() > max(4 * error, 1):
        return True
    # A trimmer would have taken a poor last base too.
    poor = last[short[rated]] < ord(_POOR)
    return False if poor[:, -1].sum() >= max(_FEWEST_READS, 0.7 * poor[:, 0].sum()) else None
