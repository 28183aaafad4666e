"""One column that stands for all mediators outside the outcome model: their prediction of the exposure.

Beside it the exposure is uncorrelated with them, so their effects, however many and small, stay out of gamma.
"""

from dataclasses import dataclass

import numpy as np

from damagepath.mediation.blocks import Standardised
from damagepath.stats.linear import orthonormal, project_out

# With this many rows a mediator, least squares costs gamma little precision, and needs no evidence.
_ROWS_FOR_LEAST_SQUARES = 5
_LEAST_LIKELIHOOD_RATIO = 5.0
# Bounds the eigenproblem where rows and mediators are both many.
_MOST_DIMENSIONS = 3000


@dataclass(frozen=True)
class Remainder:
    columns: np.ndarray
    # Scaled so that the column has a variance near 1.
    weights: np.ndarray

    def values(self, mediators: Standardised, without: np.ndarray) -> np.ndarray:
        """The column, less the mediators that now have a term of their own; no column if none is left."""
        kept = ~np.isin(self.columns, without)
        weights = self.weights[kept]
        total = sum(mediators.map(lambda place, block: block @ weights[place], self.columns[kept]))
        return np.reshape(total, (-1, 1)) if weights.any() else mediators.take([])


NO_REMAINDER = Remainder(np.empty(0, int), np.empty(0))


def fit_remainder(
    mediators: Standardised, exposure: np.ndarray, in_model: np.ndarray, outside: np.ndarray
) -> Remainder:
    """Ridge regression, with the penalty of highest marginal likelihood. `outside` has the likeliest first."""
    n, basis = len(exposure), orthonormal(in_model)
    outside = np.sort(outside[:_MOST_DIMENSIONS] if n > _MOST_DIMENSIONS else outside)
    target, freedom = project_out(exposure, basis), n - 1 - basis.shape[1]
    if len(outside) == 0:
        return NO_REMAINDER
    wide = len(outside) > n
    if wide:
        gram = sum(mediators.map(lambda _, block: block @ block.T, outside))
        gram = project_out(project_out(np.asarray(gram), basis).T, basis)
    else:
        columns = project_out(mediators.take(outside), basis)
        gram = columns.T @ columns
    sizes, directions = np.linalg.eigh(gram)
    directions, sizes = directions[:, sizes > 1e-8 * n], sizes[sizes > 1e-8 * n]
    parts = directions.T @ target if wide else directions.T @ (columns.T @ target) / np.sqrt(sizes)
    if len(outside) * _ROWS_FOR_LEAST_SQUARES <= n:
        penalty = 1e-3 * n
    elif len(sizes) == 0 or (penalty := _penalty(sizes, parts, target @ target, freedom)) == np.inf:
        return NO_REMAINDER
    spread = np.linalg.norm(parts * sizes / (sizes + penalty)) / np.sqrt(n)
    if spread < 1e-9:
        return NO_REMAINDER
    if not wide:
        return Remainder(outside, directions @ (parts * np.sqrt(sizes) / (sizes + penalty)) / spread)
    dual = directions @ (parts / (sizes + penalty)) / spread
    return Remainder(outside, np.concatenate([*mediators.map(lambda _, block: dual @ block, outside)]))


def _penalty(sizes: np.ndarray, parts: np.ndarray, total: float, freedom: int) -> float:
    """Infinite where the mediators predict the exposure no better than chance."""
    # The upper end keeps part of the exposure unexplained, without which gamma would have no information.
    penalties = sizes.sum() / freedom / np.geomspace(1e-3, 2.0, 60)
    variances = 1 + sizes / penalties[:, None]
    unexplained = total - (parts**2 * (1 - 1 / variances)).sum(axis=1)
    ratios = freedom * np.log(total / unexplained) - np.log(variances).sum(axis=1)
    return float(penalties[ratios.argmax()]) if ratios.max() > _LEAST_LIKELIHOOD_RATIO else np.inf
