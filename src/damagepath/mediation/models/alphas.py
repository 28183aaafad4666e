"""The exposure's effect on each mediator, by least squares on functions of the covariates that all mediators share.

A function enters if it predicts the exposure or a leading component of the mediators. One that does neither can
bias alpha only by the product of two small errors.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import chdtrc

from damagepath.mediation.blocks import Standardised
from damagepath.stats.linear import linear_residuals, orthonormal, project_out, standardise

_KNOTS = 7
_COMPONENTS = 6
_MOST_FOR_COMPONENTS = 2000
_MOST_FOR_PRODUCTS = 12
# Leaving out a function of the exposure costs validity, so it needs less evidence than one of the mediators.
_EXPOSURE_LEVEL, _MEDIATOR_LEVEL = 0.01, 0.001
_ROWS_A_FUNCTION = 8

# Cross-fitted predictions of targets from covariates.
Learner = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Alphas:
    estimates: np.ndarray
    errors: np.ndarray
    # Each row's share of each estimate's error; their cross-products are the covariance.
    influence: np.ndarray

    def padded(self, before: int, after: int) -> "Alphas":
        """With zeros for further columns."""
        return Alphas(
            np.pad(self.estimates, (before, after)),
            np.pad(self.errors, (before, after)),
            np.pad(self.influence, ((0, 0), (before, after))),
        )

    def less(self, other: "Alphas") -> "Alphas":
        influence = self.influence - other.influence
        return Alphas(self.estimates - other.estimates, np.linalg.norm(influence, axis=0), influence)

    def widened(self, factors: np.ndarray) -> "Alphas":
        return Alphas(self.estimates, self.errors * factors, self.influence * factors)


@dataclass(frozen=True)
class ExposureModel:
    # An orthonormal basis of the covariates' functions, and what they leave of the exposure.
    basis: np.ndarray
    free_exposure: np.ndarray

    def alphas(self, mediators: np.ndarray) -> Alphas:
        """With errors that allow for unequal variances."""
        weights = self.free_exposure / (self.free_exposure @ self.free_exposure)
        estimates = weights @ mediators
        residuals = project_out(mediators, self.basis)
        residuals -= np.outer(self.free_exposure, estimates)
        leverage = weights * self.free_exposure + np.einsum("ij,ij->i", self.basis, self.basis) + 1 / len(weights)
        residuals *= (weights / np.sqrt(np.maximum(1 - leverage, 0.05)))[:, None]
        return Alphas(estimates, np.sqrt(np.einsum("ik,ik->k", residuals, residuals)), residuals)

    def all_alphas(self, mediators: Standardised) -> tuple[np.ndarray, np.ndarray]:
        return mediators.pairs(lambda block: ((alphas := self.alphas(block)).estimates, alphas.errors))

    def beside(self, columns: np.ndarray) -> "ExposureModel":
        if not columns.shape[1]:
            return self
        basis = orthonormal(np.hstack([self.basis, columns]))
        return ExposureModel(basis, project_out(self.free_exposure, basis))

    def explained(self, columns: np.ndarray) -> float:
        """The share of the exposure's free variance that the columns predict, adjusted for their number."""
        wider, rows = self.beside(columns), len(columns) - 1
        left = [np.sum(model.free_exposure**2) / max(rows - model.basis.shape[1], 1) for model in (wider, self)]
        return max(1 - float(left[0] / left[1]), 0.0)


def fit_exposure(
    exposure: np.ndarray, mediators: Standardised, covariates: np.ndarray, learner: Learner | None = None
) -> ExposureModel:
    """`covariates` are standardised. Without a `learner`, only splines and products of two are tried."""
    basis = orthonormal(covariates)
    if covariates.shape[1]:
        functions = list(_functions(covariates))
        learnt = list(_learnt(exposure[:, None], covariates, learner))
        basis = _extend(basis, functions + learnt, exposure[:, None], exposure[:, None][:, :0], _EXPOSURE_LEVEL)
        components = _components(mediators, np.column_stack([covariates, exposure]))
        learnt = list(_learnt(components, covariates, learner))
        basis = _extend(basis, functions + learnt, components, exposure[:, None], _MEDIATOR_LEVEL)
    return ExposureModel(basis, project_out(exposure, basis))


def _functions(covariates: np.ndarray) -> Iterator[np.ndarray]:
    """Groups of columns that enter together."""
    for column in covariates.T:
        if len(np.unique(column)) > 2:
            yield np.clip(column[:, None], -4, 4) ** 2
            for count in (3, _KNOTS):
                knots = np.unique(np.quantile(column, np.arange(1, count + 1) / (count + 1)))
                yield np.maximum(column[:, None] - knots, 0)
    if covariates.shape[1] <= _MOST_FOR_PRODUCTS:
        yield from ((one * other)[:, None] for one, other in combinations(covariates.T, 2))


def _learnt(targets: np.ndarray, covariates: np.ndarray, learner: Learner | None) -> Iterator[np.ndarray]:
    if learner is not None and targets.shape[1]:
        targets = standardise(linear_residuals(targets, covariates))
        predictions = learner(targets, covariates)
        # Cross-fitting makes a prediction of pure noise run against its target.
        yield from (column[:, None] for column in predictions.T[np.einsum("ik,ik->k", predictions, targets) > 0])


def _components(mediators: Standardised, fixed: np.ndarray) -> np.ndarray:
    """Leading principal components of evenly spread mediators, by subspace iteration."""
    columns = mediators.spread(_MOST_FOR_COMPONENTS)
    residuals = linear_residuals(mediators.take(columns), fixed)
    if len(columns) <= _COMPONENTS:
        return residuals
    span = residuals @ np.random.default_rng(0).standard_normal((len(columns), 2 * _COMPONENTS))
    for _ in range(3):
        span = np.linalg.qr(residuals @ (residuals.T @ span))[0]
    return span @ np.linalg.svd(span.T @ residuals, full_matrices=False)[0][:, :_COMPONENTS]


def _extend(
    basis: np.ndarray, groups: list[np.ndarray], targets: np.ndarray, beside: np.ndarray, level: float
) -> np.ndarray:
    """Add the group that best predicts any target, given `beside`, for as long as one passes `level`."""
    n = len(basis)
    while groups and targets.shape[1]:
        current = orthonormal(np.hstack([basis, beside]))
        residuals = standardise(project_out(targets, current))
        p_values = []
        for group in groups:
            novel = project_out(group, current)
            sizes, directions = np.linalg.eigh(novel.T @ novel)
            usable = sizes > 1e-9 * n
            scores = (directions[:, usable] / np.sqrt(sizes[usable])).T @ (novel.T @ residuals)
            fits = 0 < usable.sum() <= n / _ROWS_A_FUNCTION - basis.shape[1]
            p_values.append(chdtrc(usable.sum(), (scores**2).sum(axis=0).max()) if fits else 1.0)
        best = int(np.argmin(p_values))
        if p_values[best] >= level:
            break
        basis, groups = orthonormal(np.hstack([basis, groups[best]])), groups[:best] + groups[best + 1 :]
    return basis
