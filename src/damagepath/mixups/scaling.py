"""Counts that were scaled, as to counts per million, and then rounded."""

import numpy as np

from damagepath.errors import listed
from damagepath.mixups.copies import Closeness
from damagepath.mixups.counts import Counts
from damagepath.warned import Warned

# A value counts as common with so many designs, and the gaps between such values must have this log likelihood ratio.
_COMMON, _EVIDENCE = 3, 25.0
_FEWEST_EQUAL = 3
# A value stands out from its neighbours by so many standard errors and this ratio; and so many values must.
_STANDS_OUT, _LEAST_RATIO, _FEWEST_RIPPLES, _RIPPLES_BY_CHANCE = 2.5, 1.25, 6, 0.01


def scaled(counts: Counts, close: Closeness) -> list[Warned]:
    spacings = {name: step for name, row in zip(counts.names, counts.reads, strict=True) if (step := _spacing(row))}
    if spacings:
        name, step = max(spacings.items(), key=lambda item: item[1])
        evidence = f"In {listed(spacings, 4)}, counts skip values: those of {name} come in steps of about {step:.2g}"
    elif rippled := [name for name, row in zip(counts.names, counts.reads, strict=True) if _has_ripples(row)]:
        evidence = f"In {listed(rippled, 4)}, some counts are far commoner than those near them"
    elif _sums_agree_but_for_rounding(counts):
        evidence = f"Every library adds up to {counts.totals.mean():,.0f}, but for rounding"
    elif len(counts.reads) > 2 and (close.too_close & ~close.identical).mean() > 0.5:
        evidence = "Nearly all libraries agree more closely than counted reads can"
    else:
        return []
    text = (
        f"The counts seem to be normalised. {evidence}. They no longer show how noisy each library is, so nothing is "
        "said of drift, of dropouts at equal depth or of the depth that is needed. Give the reads as they were counted."
    )
    return [Warned.of("normalised", spacings or counts.names, text)]


def _spacing(reads: np.ndarray) -> float:
    """Of counts that were scaled up, which leaves values that no design has between common ones. Otherwise 0."""
    values, designs = np.unique(reads[reads > 0], return_counts=True)
    steps, fewer = np.diff(values), np.minimum(designs[:-1], designs[1:])
    common = fewer >= _COMMON
    evidence = 2 * fewer[common] @ np.log((steps[common] + 1) / 2)
    # Where both mates are counted, odd values are rare, but they do occur.
    dips = (4 * designs[1:-1] <= np.minimum(designs[:-2], designs[2:])) & (steps[:-1] + steps[1:] == 2)
    if evidence < _EVIDENCE or np.count_nonzero(steps[common] > 1) < 2 or dips.sum() >= 2:
        return 0.0
    return float(steps[common & (steps < 2.5 * steps[common].min())].mean())


def _has_ripples(reads: np.ndarray) -> bool:
    """Scaling down rounds more counts to some values than to others.

    Each is held against those two away, since odd values are rare where both mates are counted.
    """
    designs = np.bincount(reads[(reads > 0) & (reads < len(reads))].astype(int))
    own, beside = designs[3:-2], np.array([designs[1:-4], designs[5:]])

    def exceeds(more: np.ndarray, fewer: np.ndarray) -> np.ndarray:
        return (more - fewer > _STANDS_OUT * np.sqrt(more + fewer)) & (more > _LEAST_RATIO * fewer)

    ripples = exceeds(own, beside.max(axis=0)) | exceeds(beside.min(axis=0), own)
    return bool(ripples.sum() >= _FEWEST_RIPPLES + _RIPPLES_BY_CHANCE * np.count_nonzero(own > _STANDS_OUT**2))


def _sums_agree_but_for_rounding(counts: Counts) -> bool:
    """Libraries that were drawn down to one depth have exactly the same sum, and are sound."""
    totals, rounding = counts.totals.ravel(), 3 * np.sqrt(np.count_nonzero(counts.reads, axis=1).max() / 12)
    # With few reads per design, sampling would leave the sums this close too.
    if np.ptp(totals) == 0 or np.abs(totals - totals.mean()).max() > rounding or rounding > 0.3 * totals.min() ** 0.5:
        return False
    return len(totals) >= _FEWEST_EQUAL or abs(totals.mean() - 10 ** np.log10(totals.mean()).round()) < rounding
