"""Proportional hazards for failures that are seen at a few visits, on observed or expected counts."""

import numpy as np

from damagepath.mediation.models.discrete import fit_counts

_RIDGE = 1e-3


def hazards(parameters: np.ndarray, columns: np.ndarray, visits: int) -> np.ndarray:
    """The cumulative hazard of each oligo in each interval. The first parameters are the visits'."""
    return np.exp(np.clip(parameters[:visits] + (columns @ parameters[visits:])[:, None], -30, 4))


def expected_counts(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chance of being at risk, and of failing, at each visit."""
    at_risk = np.exp(rates - rates.cumsum(axis=1))
    return at_risk, -at_risk * np.expm1(-rates)


class NotConvergedError(ArithmeticError):
    pass


def fit_hazards(
    at_risk: np.ndarray, failed: np.ndarray, columns: np.ndarray, start: np.ndarray | None = None
) -> np.ndarray:
    """A faint ridge keeps a level without failures finite."""
    fit = fit_counts(at_risk, failed, columns, ridge=_RIDGE, guess=start)
    if not fit.converged:
        raise NotConvergedError
    return fit.coefficients
