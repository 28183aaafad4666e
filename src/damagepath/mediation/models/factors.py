"""Hidden factors, such as batches and cell types, that run through many mediators.

What the exposure and covariates leave of the mediators shows the factors, but not their link to the exposure. That
link is in the alphas: most of them are nothing else (Wang, Zhao, Hastie and Owen, 2017).
"""

from dataclasses import dataclass

import numpy as np

from damagepath.errors import UsageError
from damagepath.mediation.blocks import Standardised
from damagepath.mediation.models.alphas import ExposureModel
from damagepath.stats.linear import project_out, standardise

# A component counts if its variance is this many times the largest that noise gives (Marchenko and Pastur).
_ABOVE_NOISE = 1.2
# A component of fewer mediators may be a pathway, and one of fewer rows is an outlier.
_FEWEST_MEDIATORS, _FEWEST_ROWS = 20, 8
_EVENTS_A_FACTOR, _MEDIATORS_A_FACTOR = 12, 10
_MOST_COLUMNS, _MOST_DIMENSIONS = 20_000, 2000
# The usual constants of Huber's and Tukey's weights.
_HUBER, _TUKEY, _ROBUST_STEPS = 1.345, 4.685, 15


@dataclass(frozen=True)
class Factors:
    # Standardised, with a column for each factor.
    values: np.ndarray
    # Each one's share of the variance that the exposure and covariates leave in the mediators.
    shares: np.ndarray

    @property
    def count(self) -> int:
        return len(self.shares)


def find_factors(mediators: Standardised, exposure: ExposureModel, wanted: int | None, events: int) -> Factors:
    """As many as are `wanted`, or with None as many as stand out."""
    x = exposure.free_exposure
    n, freedom = len(x), len(x) - exposure.basis.shape[1] - 2
    if wanted and wanted > (most := min(mediators.count // 3, events // 4, freedom // 4)):
        raise UsageError(
            f"{wanted} hidden factors are too many for {mediators.count:,} mediators and {events:,} events. Ask for at "
            f"most {most}, or for auto."
        )
    if wanted == 0 or (wanted is None and mediators.count < 2 * _FEWEST_MEDIATORS):
        return Factors(np.empty((n, 0)), np.empty(0))
    columns = mediators.spread(_MOST_COLUMNS if n <= _MOST_DIMENSIONS else _MOST_DIMENSIONS)
    residuals, (alphas, scale) = np.empty((n, len(columns)), order="F"), np.empty((2, len(columns)))

    def free(place: slice, block: np.ndarray) -> None:
        block = project_out(block, exposure.basis)
        alphas[place] = x @ block / (x @ x)
        block -= np.outer(x, alphas[place])
        scale[place] = np.maximum(block.std(axis=0), 1e-6)
        residuals[:, place] = block / scale[place]

    list(mediators.map(free, columns))
    edge = _ABOVE_NOISE * (1 + np.sqrt(len(columns) / freedom)) ** 2
    most = wanted or min(events // _EVENTS_A_FACTOR, len(columns) // _MEDIATORS_A_FACTOR)
    scores = _leading_scores(residuals, most, 0 if wanted else edge)
    loadings = residuals.T @ scores / n
    if wanted is None:
        broad = (_carriers(loadings) >= _FEWEST_MEDIATORS) & (_carriers(scores) >= _FEWEST_ROWS)
        scores, loadings = scores[:, broad], loadings[:, broad]
    noise = np.sqrt(np.maximum(1 - (loadings**2).sum(axis=1), 0.02))
    # Each factor is a weighted sum of the mediators. With a term in the exposure itself, they would give it away.
    weights = _robust_projection(loadings / noise[:, None], alphas / scale / noise).T / noise[:, None]
    values = residuals @ weights + np.outer(x, alphas / scale @ weights)
    return Factors(standardise(values), (loadings**2).mean(axis=0))


def _leading_scores(residuals: np.ndarray, most: int, lowest_variance: float) -> np.ndarray:
    n, p = residuals.shape
    sizes, directions = np.linalg.eigh(residuals @ residuals.T if n <= p else residuals.T @ residuals)
    leading = directions[:, sizes > max(lowest_variance, 1e-9) * n][:, ::-1][:, :most]
    return standardise(leading if n <= p else residuals @ leading)


def _carriers(columns: np.ndarray) -> np.ndarray:
    """The effective number of entries that make up each column."""
    return (columns**2).sum(axis=0) ** 2 / (columns**4).sum(axis=0)


def _robust_projection(design: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The matrix that takes the target to its robust slopes.

    Huber's weights find the neighbourhood, and Tukey's then ignore the mediators that the exposure itself moves.
    """
    weights = np.ones(len(target))
    for step in range(2 * _ROBUST_STEPS):
        projection = np.linalg.pinv(design.T * weights @ design) @ (design.T * weights)
        misses = np.abs(target - design @ (projection @ target))
        misses /= 1.4826 * np.median(misses) + 1e-12
        huber, tukey = _HUBER / np.maximum(misses, _HUBER), np.maximum(1 - (misses / _TUKEY) ** 2, 0) ** 2
        weights = huber if step < _ROBUST_STEPS else tukey
    return projection
