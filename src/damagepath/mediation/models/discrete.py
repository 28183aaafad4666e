"""The discrete-time proportional hazards model: complementary log-log, with an intercept a period."""

from dataclasses import replace

import numpy as np

from damagepath.mediation.models.cox import Fit, maximise


def fit_cloglog(
    time: np.ndarray,
    event: np.ndarray,
    columns: np.ndarray,
    offset: np.ndarray | None = None,
    start: np.ndarray | None = None,
) -> Fit:
    """Coefficients of the periods and then of `columns`, with errors from the expected information.

    A period in which nobody or everybody fails has an infinite intercept and says nothing about the
    columns, so it is left out. A row is at risk from its `start` on.
    """
    periods = np.unique(time[event.astype(bool)])
    at_risk = time[:, None] >= periods
    if start is not None:
        at_risk &= start[:, None] <= periods
    failed = at_risk & (time[:, None] == periods) & event.astype(bool)[:, None]
    informative = (at_risk & ~failed).any(axis=0)
    return fit_counts(1.0 * at_risk[:, informative], 1.0 * failed[:, informative], columns, offset)


def fit_counts(
    at_risk: np.ndarray,
    failed: np.ndarray,
    columns: np.ndarray,
    offset: np.ndarray | None = None,
    ridge: float = 0.0,
    guess: np.ndarray | None = None,
) -> Fit:
    """From each row's count in each period, which may be an expected one, and so a fraction."""
    periods, survived = at_risk.shape[1], at_risk - failed

    def hazard(coefficients: np.ndarray) -> np.ndarray:
        risk = columns @ coefficients[periods:] + (0.0 if offset is None else offset)
        return np.exp(np.clip(coefficients[:periods] + risk[:, None], -100, 6))

    def loglik(coefficients: np.ndarray) -> float:
        rate = hazard(coefficients)
        return float(
            (failed * np.log(-np.expm1(-rate)) - survived * rate).sum() - ridge * coefficients @ coefficients / 2
        )

    def information(weights: np.ndarray) -> np.ndarray:
        cross, own = weights.T @ columns, (columns.T * weights.sum(axis=1)) @ columns
        whole = np.block([[np.diag(weights.sum(axis=0)), cross], [cross.T, own]])
        return whole + ridge * np.eye(len(whole))

    def derivatives(coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With the observed information, which gets there in fewer steps."""
        rate = hazard(coefficients)
        odds_weight = rate / np.expm1(rate)
        residuals = failed * odds_weight - survived * rate
        score = np.append(residuals.sum(axis=0), residuals.sum(axis=1) @ columns) - ridge * coefficients
        return score, information(failed * odds_weight * (rate + odds_weight - 1) + survived * rate)

    if guess is None:
        guess = np.append(np.log((failed.sum(axis=0) + 0.5) / (at_risk.sum(axis=0) + 1)), np.zeros(columns.shape[1]))
    fit = maximise(loglik, derivatives, guess)
    if not fit.converged:
        return fit
    rate = hazard(fit.coefficients)
    return replace(fit, covariance=np.linalg.inv(information(at_risk * rate**2 / np.expm1(rate))))
