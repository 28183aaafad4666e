"""Which mediators have both an alpha and a beta, with control of the false discovery rate.

The two tests use different information, so each need only answer for the mediators that the other finds notable,
after Bogomolov and Heller (2018). Each has half of the level.
"""

import numpy as np
from scipy.special import chdtrc, ndtri

from damagepath.mediation.linear import benjamini_hochberg

_NOTABLE_ALPHA_FDR = 0.3
NOTABLE_BETA = 0.05
# P-values above this count as null when the number of nulls is estimated.
_NULL_FROM = 0.05
# The two tests combined must pass the level divided by this, among all mediators.
_COMBINED_FACTOR = 4


def notable_alphas(p_alpha: np.ndarray) -> np.ndarray:
    return benjamini_hochberg(p_alpha) < _NOTABLE_ALPHA_FDR


def joint_q_values(p_alpha: np.ndarray, p_beta: np.ndarray) -> np.ndarray:
    """The lowest false discovery rate at which each mediator is called."""
    by_alpha, by_beta = notable_alphas(p_alpha), p_beta < NOTABLE_BETA
    both, p_joint = by_alpha & by_beta, np.maximum(p_alpha, p_beta)
    expected_false = 2 * np.maximum(p_alpha * _nulls(p_alpha[by_beta]), p_beta * _nulls(p_beta[by_alpha]))
    q_values = np.ones(len(p_alpha))
    q_values[both] = benjamini_hochberg(expected_false[both], tests=1)
    # A mediator that is borderline in both tests is far likelier to have neither effect than one.
    q_values = np.maximum(
        q_values, _COMBINED_FACTOR * benjamini_hochberg(chdtrc(2, _chi_square(p_alpha) + _chi_square(p_beta)))
    )
    # With one or two mediators, halving the level costs more than answering for all of them does.
    return np.maximum(np.minimum(q_values, benjamini_hochberg(p_joint)), p_joint)


def _chi_square(p_values: np.ndarray) -> np.ndarray:
    return ndtri(p_values / 2) ** 2


def _nulls(p_values: np.ndarray) -> float:
    """Storey's estimate."""
    return (1 + np.count_nonzero(p_values > _NULL_FROM)) / (1 - _NULL_FROM)
