"""The Cox partial likelihood with Breslow or Efron ties; docs/estimator.md has the formulas.

Rows are in order of time, so every risk set is a tail of the rows and its sums are cumulative sums.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# Keeps the square of a risk-set sum above the smallest float64.
_LOWEST_LOG_RISK = -300.0
_NEWTON_STEPS = 50


class RiskSets:
    """The risk sets of survival times that are in ascending order."""

    def __init__(self, time: np.ndarray, event: np.ndarray, ties: str) -> None:
        if np.any(np.diff(time) < 0):
            raise ValueError("times must be in ascending order")
        self.time, self.event, self.ties = time, event.astype(bool), ties
        self.n = len(time)
        self._events = np.flatnonzero(self.event)
        times, self._first_event, self._group, tied = np.unique(
            time[self._events], return_index=True, return_inverse=True, return_counts=True
        )
        self._first_at_risk = np.searchsorted(time, times)
        self._times_passed = np.searchsorted(times, time, side="right")
        self._efron = ties == "efron" and len(times) < len(self._events)
        # Under Efron's rule, the share of its tied group that has gone before each event.
        self._gone = (np.arange(len(self._events)) - self._first_event[self._group]) / tied[self._group]

    def subset(self, rows: np.ndarray) -> "RiskSets":
        return RiskSets(self.time[rows], self.event[rows], self.ties)

    def loglik(self, eta: np.ndarray) -> float:
        log_risk = _log_risk(eta)
        return float(log_risk[self._events].sum() - np.log(self._denominators(np.exp(log_risk))).sum())

    def residuals(self, eta: np.ndarray) -> np.ndarray:
        """The gradient of the log likelihood in `eta`, which may hold one predictor a row."""
        risk = np.exp(_log_risk(eta))
        return self.event - self._expected_events(risk, self._denominators(risk))

    def information(self, eta: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Minus the Hessian of the log likelihood in the coefficients of `columns`."""
        risk = np.exp(_log_risk(eta))
        denominators = self._denominators(risk)
        scaled = columns * np.sqrt(self._expected_events(risk, denominators))[:, None]
        at_risk, tied = self._sums(columns.T * risk)
        total = scaled.T @ scaled - (at_risk * self._per_time(denominators**-2)) @ at_risk.T
        if self._efron:
            cross = (at_risk * self._per_time(self._gone / denominators**2)) @ tied.T
            total += cross + cross.T - (tied * self._per_time((self._gone / denominators) ** 2)) @ tied.T
        return total

    def separating(self, columns: np.ndarray) -> np.ndarray:
        """Whether every event has a column's highest value among those at risk, or every event its lowest."""
        at_events, starts = columns[self._events], self._first_at_risk[self._group]
        highest, lowest = (extreme.accumulate(columns[::-1])[::-1][starts] for extreme in (np.maximum, np.minimum))
        return np.asarray((at_events >= highest).all(axis=0) | (at_events <= lowest).all(axis=0))

    def schoenfeld(self, eta: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """For each event, its row less the mean of its risk set."""
        risk = np.exp(_log_risk(eta))
        return columns[self._events] - (self._denominators(columns.T * risk) / self._denominators(risk)).T

    def _per_time(self, per_event: np.ndarray) -> np.ndarray:
        return np.add.reduceat(per_event, self._first_event, axis=-1)

    def _sums(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Sums over the risk set of each event time, and over its tied events where Efron needs them."""
        slices = np.add.reduceat(values, self._first_at_risk, axis=-1)
        at_risk = np.cumsum(slices[..., ::-1], axis=-1)[..., ::-1]
        return at_risk, self._per_time(values[..., self._events]) if self._efron else np.empty(0)

    def _denominators(self, risk: np.ndarray) -> np.ndarray:
        at_risk, tied = self._sums(risk)
        if self._efron:
            return at_risk[..., self._group] - self._gone * tied[..., self._group]
        return at_risk[..., self._group]

    def _expected_events(self, risk: np.ndarray, denominators: np.ndarray) -> np.ndarray:
        cumulative = np.zeros((*risk.shape[:-1], len(self._first_event) + 1))
        np.cumsum(self._per_time(1 / denominators), axis=-1, out=cumulative[..., 1:])
        hazard = cumulative[..., self._times_passed]
        if self._efron:
            hazard[..., self._events] -= self._per_time(self._gone / denominators)[..., self._group]
        return risk * np.maximum(hazard, 0)


def _log_risk(eta: np.ndarray) -> np.ndarray:
    return np.maximum(eta - eta.max(axis=-1, keepdims=True), _LOWEST_LOG_RISK)


@dataclass(frozen=True)
class Fit:
    """A maximum likelihood fit."""

    coefficients: np.ndarray
    covariance: np.ndarray
    loglik: float
    converged: bool

    @property
    def errors(self) -> np.ndarray:
        return np.sqrt(self.covariance.diagonal())


def maximise(
    loglik: Callable[[np.ndarray], float],
    derivatives: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]],
    start: np.ndarray,
) -> Fit:
    """Newton's method with step halving. `derivatives` gives the score and the information.

    Convergence is judged on the step, because under separation the likelihood levels off while a
    coefficient goes on growing.
    """
    coefficients, value = start, loglik(start)
    covariance = np.full((len(start), len(start)), np.nan)
    for _ in range(_NEWTON_STEPS):
        score, information = derivatives(coefficients)
        try:
            root = np.linalg.inv(np.linalg.cholesky(information))
        except np.linalg.LinAlgError:
            break
        covariance = root.T @ root
        step = covariance @ score
        if np.abs(step).max() < 1e-8:
            # Information that has all but vanished is separation too, stopped by rounding.
            return Fit(coefficients, covariance, value, converged=bool(covariance.diagonal().max() < 1e8))
        for _ in range(30):
            proposed = loglik(coefficients + step)
            if proposed >= value - 1e-9 * (1 + abs(value)):
                break
            step = step / 2
        else:
            break
        coefficients, value = coefficients + step, proposed
    return Fit(coefficients, covariance, value, converged=False)


def fit_cox(
    risk_sets: RiskSets, columns: np.ndarray, offset: np.ndarray | float = 0.0, start: np.ndarray | None = None
) -> Fit:
    """The unpenalised Cox model."""
    centred = columns - columns.mean(axis=0)

    def derivatives(coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        eta = centred @ coefficients + offset
        return risk_sets.residuals(eta) @ centred, risk_sets.information(eta, centred)

    return maximise(
        lambda coefficients: risk_sets.loglik(centred @ coefficients + offset),
        derivatives,
        np.zeros(columns.shape[1]) if start is None else start,
    )
