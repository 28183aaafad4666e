"""How well the scores predict designs that the model has not seen."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from damagepath.sites.counts import Sites
from damagepath.stats.linear import Z_95

FOLDS = 5
# A correlation under this explains about 2 % of the variance.
_USEFUL = 0.15
# Strict, since the same libraries chose the direction that is tested.
_LIBRARIES_LEVEL = 0.005
_WORD = 14
# Designs are near twins if they share this much of their words; about one edit in ten bases.
_TWIN_SHARE = 0.25


def twin_families(sites: Sites) -> np.ndarray:
    """A label for each design, the same for near twins and for their twins in turn."""
    words = np.zeros(len(sites.bases), np.uint64)
    for shift in range(_WORD):
        words = words << np.uint64(2) | np.roll(sites.bases, -shift).astype(np.uint64)
    count, inside = len(sites.lengths), sites.position + _WORD <= sites.lengths[sites.design]
    # Half of the words will do, if all designs leave out the same half.
    sampled = inside & (words * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(63) == 0)
    _, word, uses = np.unique(words[sampled], return_inverse=True, return_counts=True)
    # A primer or a header that many designs have makes no twins of them.
    rare = uses[word] <= min(max(count // 50, 20), 500)
    holds = csr_array((np.ones(rare.sum(), np.int32), (sites.design[sampled][rare], word[rare])), (count, len(uses)))
    shared, own = (holds @ holds.T).tocoo(), holds.sum(axis=1)
    close = shared.data >= np.maximum(_TWIN_SHARE * np.minimum(own[shared.row], own[shared.col]), 3)
    edges = csr_array((np.ones(close.sum()), (shared.row[close], shared.col[close])), (count, count))
    return connected_components(edges, directed=False)[1]


def held_out_rows(families: np.ndarray) -> list[np.ndarray]:
    """A mask for each fold. Families go whole, the largest first, to the fold with the fewest designs.

    Where nearly all designs are one family, nothing can be held out and there are no folds.
    """
    sizes, filled = np.bincount(families), np.zeros(FOLDS, dtype=int)
    shuffled, fold = np.random.default_rng(0).permutation(len(sizes)), np.empty(len(sizes), dtype=int)
    for family in shuffled[np.argsort(-sizes[shuffled], kind="stable")]:
        fold[family] = filled.argmin()
        filled[fold[family]] += sizes[family]
    return [fold[families] == k for k in np.unique(fold)] if filled.max() < 0.9 * len(families) else []


def skill_row(
    predicted: np.ndarray,
    observed: np.ndarray,
    noise: float,
    rules: dict[str, np.ndarray],
    families: int,
) -> dict[str, float]:
    """`noise` is the variance that sampling gives to `observed`. A rule is taken in whichever direction fits."""
    correlation = _correlation(predicted, observed)
    low, high = np.tanh(
        np.arctanh(np.clip(correlation, -0.9999, 0.9999)) + np.array([-1, 1]) * Z_95 / np.sqrt(max(families - 3, 1))
    )
    best, *_, worst = (part.mean() for part in np.array_split(observed[np.argsort(predicted, kind="stable")], 5))
    return {
        "designs": len(observed),
        "correlation": correlation,
        "low": low,
        "high": high,
        "ceiling": np.sqrt(np.clip(1 - noise / max(observed.var(), 1e-12), 0, 1)),
        **{name: abs(_correlation(values, observed)) for name, values in rules.items()},
        "worst_over_best": worst / best if best else np.nan,
    }


def _correlation(one: np.ndarray, other: np.ndarray) -> float:
    return float(np.corrcoef(one, other)[0, 1]) if np.ptp(one) > 1e-12 and np.ptp(other) > 1e-12 else 0.0


def has_skill(skill: pd.DataFrame) -> pd.Series:
    """For each measure, whether the held-out correlation is both clear and large enough to be of use."""
    return ((skill["low"] > 0) & (skill["correlation"] >= _USEFUL)).set_axis(skill["measure"])


def beyond_libraries(skill: pd.DataFrame) -> pd.Series:
    """For rows of loss, whether the predicted change is clear against how libraries differ by chance."""
    return skill["p_libraries"] < _LIBRARIES_LEVEL
