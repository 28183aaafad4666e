"""The discrete-time proportional hazards model: complementary log-log, with an intercept a period."""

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
    event = event.astype(bool)
    periods = np.unique(time[event])
    at_risk = time[:, None] >= periods
    if start is not None:
        at_risk &= start[:, None] <= periods
    informative = (at_risk & ~((time[:, None] == periods) & event[:, None])).any(axis=0)
    periods, (subject, period) = periods[informative], np.nonzero(at_risk[:, informative])
    failed = event[subject] & (time[subject] == periods[period])
    design = np.hstack([np.eye(len(periods))[period], columns[subject]])
    shift = 0.0 if offset is None else offset[subject]

    def hazard(coefficients: np.ndarray) -> np.ndarray:
        return np.exp(np.clip(design @ coefficients + shift, -100, 6))

    def loglik(coefficients: np.ndarray) -> float:
        rate = hazard(coefficients)
        return float(np.log(-np.expm1(-rate[failed])).sum() - rate[~failed].sum())

    def derivatives(coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rate = hazard(coefficients)
        odds_weight = rate / np.expm1(rate)
        score = np.where(failed, odds_weight, -rate) @ design
        return score, design.T @ (design * (rate * odds_weight)[:, None])

    return maximise(loglik, derivatives, np.zeros(design.shape[1]))
