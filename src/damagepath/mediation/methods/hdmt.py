"""The false discovery rate of the joint test under a mixture of nulls, as the R package HDMT has it."""

import numpy as np
from scipy.special import smirnov


def null_shares(p_alpha: np.ndarray, p_beta: np.ndarray) -> tuple[float, float, float]:
    """The shares of mediators with alpha and beta both zero, with only alpha zero, and only beta zero."""
    both = min(1.0, 4 * float(np.mean((p_alpha >= 0.5) & (p_beta >= 0.5))))
    no_alpha, no_beta = _null_share(p_alpha), _null_share(p_beta)
    if both == 1 or no_alpha == no_beta == 1:
        return 1.0, 0.0, 0.0
    only_alpha, only_beta = max(0.0, no_alpha - both), max(0.0, no_beta - both)
    if both + only_alpha + only_beta > 1:
        return no_alpha + no_beta - 1, 1 - no_beta, 1 - no_alpha
    return both, only_alpha, only_beta


def false_discovery_rates(p_alpha: np.ndarray, p_beta: np.ndarray) -> np.ndarray:
    both, only_alpha, only_beta = null_shares(p_alpha, p_beta)
    joint = np.maximum(p_alpha, p_beta)
    ordered = np.sort(joint)
    rejected = np.searchsorted(ordered, ordered, side="right") / len(joint)
    raw = ((only_alpha + only_beta) * ordered + both * ordered**2) / rejected
    return np.minimum.accumulate(raw[::-1])[::-1][np.searchsorted(ordered, joint)]


def _null_share(p_values: np.ndarray) -> float:
    """1 unless a one-sided Kolmogorov-Smirnov test finds an excess of small p-values."""
    count = len(p_values)
    excess = np.max(np.arange(1, count + 1) / count - np.sort(p_values))
    p_excess = smirnov(count, excess) if count < 100 else np.exp(-2 * count * excess**2)
    return 1.0 if p_excess > 0.05 else min(1.0, 2 * float(np.mean(p_values >= 0.5)))
