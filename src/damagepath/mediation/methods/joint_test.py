"""Which mediators have both an alpha and a beta, with control of the false discovery rate.

The two tests use different information, so each need only answer for the mediators that the other finds notable,
after Bogomolov and Heller (2018). Each has half of the level. The guarantee assumes that the mediators' tests are
independent of each other.
"""

import numpy as np
from scipy.special import chdtrc, ndtri

from damagepath.stats.linear import benjamini_hochberg

_NOTABLE_ALPHA_FDR = 0.3
NOTABLE_BETA = 0.05
# P-values above this count as null when the number of nulls is estimated.
_NULL_FROM = 0.05
# The two tests combined must pass the level divided by this, among all mediators.
_COMBINED_FACTOR = 4
# Up to so many mediators, halving the level costs more than answering for all of them does.
_FEW = 2


def notable_alphas(p_alpha: np.ndarray) -> np.ndarray:
    return benjamini_hochberg(p_alpha) < _NOTABLE_ALPHA_FDR


def joint_q_values(p_alpha: np.ndarray, p_beta: np.ndarray) -> np.ndarray:
    """The lowest false discovery rate at which each mediator is called."""
    p_joint = np.maximum(p_alpha, p_beta)
    if len(p_joint) <= _FEW:
        return benjamini_hochberg(p_joint)
    expected_false, floor = _expected_false(p_alpha, p_beta), np.maximum(_combined(p_alpha, p_beta), p_joint)
    able = np.flatnonzero((expected_false < len(p_joint)) & (floor < 1) & (p_joint <= _NULL_FROM))
    expected_false, floor, q_values = expected_false[able], floor[able], np.ones(len(p_joint))
    # The level at which so many are called. Only those that pass their floor may share the false ones among them.
    for called in range(1, np.count_nonzero(expected_false < len(able)) + 1):
        needed = np.maximum(expected_false / called, floor)
        q_values[able] = np.minimum(q_values[able], np.maximum(needed, np.partition(needed, called - 1)[called - 1]))
    return q_values


def promise(p_alpha: np.ndarray, p_beta: np.ndarray) -> np.ndarray:
    """A hopeful q-value, which only decides what is tried in the model."""
    expected_false, p_joint = _expected_false(p_alpha, p_beta), np.maximum(p_alpha, p_beta)
    split = np.maximum(benjamini_hochberg(expected_false, tests=1), _combined(p_alpha, p_beta))
    return np.maximum(np.minimum(split, benjamini_hochberg(p_joint)), p_joint)


def _expected_false(p_alpha: np.ndarray, p_beta: np.ndarray) -> np.ndarray:
    """Among the mediators as good as each. Infinite unless both of its tests are notable."""
    by_alpha, by_beta = notable_alphas(p_alpha), p_beta < NOTABLE_BETA
    expected = 2 * np.maximum(p_alpha * _nulls(p_alpha[by_beta]), p_beta * _nulls(p_beta[by_alpha]))
    return np.where(by_alpha & by_beta, expected, np.inf)


def _combined(p_alpha: np.ndarray, p_beta: np.ndarray) -> np.ndarray:
    """A mediator that is borderline in both tests is far likelier to have neither effect than one."""
    return _COMBINED_FACTOR * benjamini_hochberg(chdtrc(2, _chi_square(p_alpha) + _chi_square(p_beta)))


def _chi_square(p_values: np.ndarray) -> np.ndarray:
    return ndtri(p_values / 2) ** 2


def _nulls(p_values: np.ndarray) -> float:
    """Storey's estimate."""
    return (1 + np.count_nonzero(p_values > _NULL_FROM)) / (1 - _NULL_FROM)
