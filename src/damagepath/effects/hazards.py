"""Proportional hazards for failures that are seen at a few visits, on observed or expected counts."""

import numpy as np

_RIDGE = 1e-3


def hazards(parameters: np.ndarray, columns: np.ndarray, visits: int) -> np.ndarray:
    """The cumulative hazard of each oligo in each interval. The first parameters are the visits'."""
    return np.exp(np.clip(parameters[:visits] + (columns @ parameters[visits:])[:, None], -30, 4))


def expected_counts(rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chance of being at risk, and of failing, at each visit."""
    at_risk = np.exp(rates - rates.cumsum(axis=1))
    return at_risk, -at_risk * np.expm1(-rates)


def fit_hazards(
    at_risk: np.ndarray, failed: np.ndarray, columns: np.ndarray, start: np.ndarray | None = None
) -> np.ndarray:
    """The complementary log-log model by Fisher scoring. A faint ridge keeps a level without failures finite."""
    visits = at_risk.shape[1]
    if start is None:
        start = np.append(np.log((failed.sum(axis=0) + 0.5) / (at_risk.sum(axis=0) + 1)), np.zeros(columns.shape[1]))
    parameters = start.copy()
    for _ in range(60):
        rates = hazards(parameters, columns, visits)
        odds = np.expm1(rates)
        residuals, weights = rates * (failed * (1 + 1 / odds) - at_risk), at_risk * rates**2 / odds
        cross = weights.T @ columns
        own = (columns.T * weights.sum(axis=1)) @ columns
        information = np.block([[np.diag(weights.sum(axis=0)), cross], [cross.T, own]])
        score = np.append(residuals.sum(axis=0), residuals.sum(axis=1) @ columns) - _RIDGE * parameters
        step = np.linalg.solve(information + _RIDGE * np.eye(len(score)), score)
        parameters += step / max(np.abs(step).max(), 1)
        if score @ step < 1e-4:
            break
    return parameters
