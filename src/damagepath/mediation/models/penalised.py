"""Cox models under the SCAD or lasso penalty, by damped proximal Newton steps on a working set."""

from dataclasses import dataclass

import numpy as np

from damagepath.compiled import kernel
from damagepath.mediation.models.cox import RiskSets

SCAD_SHAPE = 3.7
LASSO_SHAPE = np.inf  # SCAD's slope stays at lambda as its shape grows


@dataclass(frozen=True)
class PenalisedFit:
    coefficients: np.ndarray
    strength: float
    converged: bool


def solve_penalised(
    risk_sets: RiskSets,
    columns: np.ndarray,
    strength: float,
    penalised: np.ndarray,
    start: np.ndarray,
    offset: np.ndarray | float = 0.0,
    shape: float = SCAD_SHAPE,
    tolerance: float = 1e-6,
) -> PenalisedFit:
    """A stationary point of -loglik / n + penalty, reached downhill from `start`."""
    n, strengths = risk_sets.n, strength * penalised
    coefficients = start.copy()
    eta = columns @ coefficients + offset
    objective = _penalty(coefficients, strengths, shape) - risk_sets.loglik(eta) / n
    for _ in range(100):
        score = risk_sets.residuals(eta) @ columns / n
        violation = _violations(score, coefficients, strengths, shape)
        if violation.max() < tolerance:
            return PenalisedFit(coefficients, strength, converged=True)
        working = np.flatnonzero((coefficients != 0) | (violation > 0))
        block, current = columns[:, working], coefficients[working]
        hessian = risk_sets.information(eta, block) / n
        for damping in 2.0 ** np.arange(20):
            proposed = descend(damping * hessian, score[working], current, strengths[working], shape, tolerance / 10)
            new_eta = eta + block @ (proposed - current)
            value = _penalty(proposed, strengths[working], shape) - risk_sets.loglik(new_eta) / n
            if value <= objective + 1e-12:
                break
        else:
            break
        coefficients[working], eta, objective = proposed, new_eta, value
    return PenalisedFit(coefficients, strength, converged=False)


@kernel
def descend(
    hessian: np.ndarray, score: np.ndarray, start: np.ndarray, strengths: np.ndarray, shape: float, tolerance: float
) -> np.ndarray:
    """Coordinate descent on a penalised quadratic that has minus `score` as its slope at `start`.

    Each update replaces the penalty by its tangent, which lies above it, so none goes uphill.
    """
    coefficients, score = start.copy(), score.copy()
    for _ in range(1000):
        largest = 0.0
        for k in range(len(coefficients)):
            curvature = hessian[k, k]
            if curvature < 1e-12:
                continue
            pull = score[k] + curvature * coefficients[k]
            shrunk = max(abs(pull) - _slope(abs(coefficients[k]), strengths[k], shape), 0.0)
            updated = np.sign(pull) * shrunk / curvature
            change = updated - coefficients[k]
            if change != 0:
                coefficients[k] = updated
                for j in range(len(score)):
                    score[j] -= hessian[k, j] * change
                largest = max(largest, abs(change) * curvature)
        if largest < tolerance:
            break
    return coefficients


@kernel
def _slope(size: float, strength: float, shape: float) -> float:
    return strength if size <= strength else max(strength - (size - strength) / (shape - 1), 0.0)


@kernel
def _penalty(coefficients: np.ndarray, strengths: np.ndarray, shape: float) -> float:
    total = 0.0
    for k in np.flatnonzero(strengths):
        size = min(abs(coefficients[k]), shape * strengths[k])
        total += strengths[k] * size - max(size - strengths[k], 0.0) ** 2 / (2 * (shape - 1))
    return total


@kernel
def _violations(score: np.ndarray, coefficients: np.ndarray, strengths: np.ndarray, shape: float) -> np.ndarray:
    """How far each coefficient is from its optimality condition."""
    result = np.empty(len(score))
    for k in range(len(score)):
        if coefficients[k] == 0:
            result[k] = max(abs(score[k]) - strengths[k], 0.0)
        else:
            slope = _slope(abs(coefficients[k]), strengths[k], shape)
            result[k] = abs(score[k] - np.sign(coefficients[k]) * slope)
    return result
