"""Penalised smooth terms, one for each covariate, which add the detail that a regularised network blurs."""

from dataclasses import dataclass

import numpy as np

from damagepath.mediation.models.cox import RiskSets

_MOST_WAVES, _MOST_COLUMNS = 15, 300
_UPDATES = 12


@dataclass(frozen=True)
class _Basis:
    """Cosines of a covariate's rank. Damping wave k by 1 / k turns a ridge penalty into one on slope."""

    covariate: int
    values: np.ndarray
    ranks: np.ndarray
    waves: int

    def columns(self, covariates: np.ndarray) -> np.ndarray:
        rank = np.interp(covariates[:, self.covariate], self.values, self.ranks)
        frequency = np.arange(1, self.waves + 1)
        return np.cos(np.pi * np.outer(rank, frequency)) / frequency


@dataclass(frozen=True)
class Smooths:
    bases: list[_Basis]
    coefficients: np.ndarray
    # The precision of each coefficient's normal prior.
    precisions: np.ndarray
    degrees_of_freedom: float

    def columns(self, covariates: np.ndarray) -> np.ndarray:
        return np.hstack([covariates[:, :0], *(basis.columns(covariates) for basis in self.bases)])

    def predict(self, covariates: np.ndarray) -> np.ndarray:
        return self.columns(covariates) @ self.coefficients


NO_SMOOTHS = Smooths([], np.empty(0), np.empty(0), 0.0)


def fit_smooths(
    risk_sets: RiskSets, linear: np.ndarray, start: np.ndarray, covariates: np.ndarray, offset: np.ndarray
) -> Smooths:
    """Fit the smooths beside the `linear` columns.

    Each one's penalty follows the marginal likelihood, by Fellner-Schall updates, so a covariate with
    nothing left to say is shrunk away.
    """
    bases = _bases(covariates)
    if not bases:
        return NO_SMOOTHS
    columns = np.hstack([linear, *(basis.columns(covariates) for basis in bases)])
    group = np.repeat(np.arange(len(bases)), [basis.waves for basis in bases])
    smooth = slice(len(start), None)
    coefficients, precisions = np.append(start, np.zeros(len(group))), np.zeros(columns.shape[1])
    precisions[smooth] = 30.0

    def objective(values: np.ndarray) -> float:
        return risk_sets.loglik(columns @ values + offset) - precisions @ values**2 / 2

    for _ in range(_UPDATES):
        eta = columns @ coefficients + offset
        covariance = np.linalg.inv(risk_sets.information(eta, columns) + np.diag(precisions + 1e-9))
        step = covariance @ (risk_sets.residuals(eta) @ columns - precisions * coefficients)
        current = objective(coefficients)
        while objective(coefficients + step) < current and np.abs(step).max() > 1e-10:
            step /= 2
        coefficients += step
        freedom = np.bincount(group, (1 - precisions * covariance.diagonal())[smooth])
        size = np.bincount(group, coefficients[smooth] ** 2)
        precisions[smooth] = np.clip(freedom / (size + 1e-9), 1e-2, 1e5)[group]
    return Smooths(bases, coefficients[smooth], precisions[smooth], float(freedom.sum()))


def _bases(covariates: np.ndarray) -> list[_Basis]:
    levels = {k: np.unique(column, return_counts=True) for k, column in enumerate(covariates.T)}
    # The linear term already fits a covariate with two values.
    curved = {k: level for k, level in levels.items() if len(level[0]) > 2}
    waves = min(_MOST_WAVES, max(_MOST_COLUMNS // max(len(curved), 1), 2))
    return [
        _Basis(k, values, (np.cumsum(counts) - counts / 2) / len(covariates), min(waves, len(values) - 1))
        for k, (values, counts) in curved.items()
    ]
