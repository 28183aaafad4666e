"""The Cox partial likelihood with Breslow or Efron ties; docs/estimator.md has the formulas.

Rows are in order of time, so every risk set is a tail of the rows and its sums are cumulative sums. Rows that have
not yet entered are taken off again. Strata follow each other on one clock, and each enters as the last one ends.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# Keeps the square of a risk-set sum above the smallest float64.
_LOWEST_LOG_RISK = -300.0
_NEWTON_STEPS = 50


class RiskSets:
    """The risk sets of survival times that are in ascending order, within strata that are too."""

    def __init__(
        self,
        time: np.ndarray,
        event: np.ndarray,
        ties: str,
        entry: np.ndarray | None = None,
        strata: np.ndarray | None = None,
    ) -> None:
        self.time, self.event, self.ties, self.entry, self.strata = time, event.astype(bool), ties, entry, strata
        self.n = len(time)
        # A row is at risk from its start to its reading of the clock, both included.
        self.start, self.clock = _on_one_clock(time, entry, strata)
        if np.any(np.diff(self.clock) < 0):
            raise ValueError("times must be in ascending order")
        self._events = np.flatnonzero(self.event)
        times, self._first_event, self._group, tied = np.unique(
            self.clock[self._events], return_index=True, return_inverse=True, return_counts=True
        )
        self._first_at_risk = np.searchsorted(self.clock, times)
        self._times_passed = np.searchsorted(times, self.clock, side="right")
        self._times_missed = np.searchsorted(times, self.start)
        late = np.flatnonzero(self._times_missed)
        self._latest_first = late[np.argsort(-self._times_missed[late], kind="stable")]
        self._waiting = np.searchsorted(-self._times_missed[self._latest_first], -np.arange(len(times)))
        self._efron = ties == "efron" and len(times) < len(self._events)
        # Under Efron's rule, the share of its tied group that has gone before each event.
        self._gone = (np.arange(len(self._events)) - self._first_event[self._group]) / tied[self._group]

    def subset(self, rows: np.ndarray) -> "RiskSets":
        entry, strata = (None if values is None else values[rows] for values in (self.entry, self.strata))
        return RiskSets(self.time[rows], self.event[rows], self.ties, entry, strata)

    def loglik(self, eta: np.ndarray) -> float:
        log_risk = _log_risk(eta)
        return float(log_risk[self._events].sum() - np.log(self._denominators(np.exp(log_risk))).sum())

    def residuals(self, eta: np.ndarray) -> np.ndarray:
        """The gradient of the log likelihood in `eta`, which may hold one predictor a row."""
        risk = np.exp(_log_risk(eta))
        return self.event - self._expected_events(risk, self._denominators(risk))

    def information(self, eta: np.ndarray, columns: np.ndarray, weights: np.ndarray | float = 1.0) -> np.ndarray:
        """Minus the Hessian of the log likelihood in the coefficients of `columns`. Events may have `weights`."""
        risk = np.exp(_log_risk(eta))
        denominators = self._denominators(risk)
        scaled = columns * np.sqrt(self._expected_events(risk, denominators, weights))[:, None]
        (at_risk, tied), squares = self._sums(columns.T * risk), weights / denominators**2
        total = scaled.T @ scaled - (at_risk * self._per_time(squares)) @ at_risk.T
        if self._efron:
            cross = (at_risk * self._per_time(self._gone * squares)) @ tied.T
            total += cross + cross.T - (tied * self._per_time(self._gone**2 * squares)) @ tied.T
        return total

    def hazard_steps(self, eta: np.ndarray) -> np.ndarray:
        """What each event adds to the cumulative hazard of a row whose `eta` is the highest."""
        return 1 / self._denominators(np.exp(_log_risk(eta)))

    def separating(self, columns: np.ndarray) -> np.ndarray:
        """Whether every event has a column's highest value among those at risk, or every event its lowest."""
        at_events, starts = columns[self._events], self._first_at_risk[self._group]
        highest, lowest = (extreme.accumulate(columns[::-1])[::-1][starts] for extreme in (np.maximum, np.minimum))
        return np.asarray((at_events >= highest).all(axis=0) | (at_events <= lowest).all(axis=0))

    def schoenfeld(self, eta: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """For each event, its row less the mean of its risk set."""
        risk = np.exp(_log_risk(eta))
        return columns[self._events] - (self._at_events(columns.T * risk) / self._denominators(risk)).T

    def _per_time(self, per_event: np.ndarray) -> np.ndarray:
        return np.add.reduceat(per_event, self._first_event, axis=-1)

    def _sums(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Sums over the risk set of each event time, and over its tied events where Efron needs them."""
        slices = np.add.reduceat(values, self._first_at_risk, axis=-1)
        at_risk = np.cumsum(slices[..., ::-1], axis=-1)[..., ::-1]
        if len(self._latest_first):
            waiting = np.cumsum(values[..., self._latest_first], axis=-1)
            at_risk = at_risk - waiting[..., self._waiting - 1] * (self._waiting > 0)
        return at_risk, self._per_time(values[..., self._events]) if self._efron else np.empty(0)

    def _at_events(self, values: np.ndarray) -> np.ndarray:
        at_risk, tied = self._sums(values)
        if self._efron:
            return at_risk[..., self._group] - self._gone * tied[..., self._group]
        return at_risk[..., self._group]

    def _denominators(self, risk: np.ndarray) -> np.ndarray:
        sums = self._at_events(risk)
        # Taking off the late rows may round a small sum away.
        return np.maximum(sums, (1 - self._gone) * risk[..., self._events]) if len(self._latest_first) else sums

    def _expected_events(
        self, risk: np.ndarray, denominators: np.ndarray, weights: np.ndarray | float = 1.0
    ) -> np.ndarray:
        cumulative = np.zeros((*risk.shape[:-1], len(self._first_event) + 1))
        np.cumsum(self._per_time(weights / denominators), axis=-1, out=cumulative[..., 1:])
        hazard = cumulative[..., self._times_passed]
        if len(self._latest_first):
            hazard -= cumulative[..., self._times_missed]
        if self._efron:
            hazard[..., self._events] -= self._per_time(self._gone * weights / denominators)[..., self._group]
        return risk * np.maximum(hazard, 0)


def _on_one_clock(
    time: np.ndarray, entry: np.ndarray | None, strata: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    distinct, ranks = np.unique(time, return_inverse=True)
    first = np.zeros_like(ranks) if entry is None else np.searchsorted(distinct, entry, side="right")
    shift = 0 if strata is None else strata * len(distinct)
    return first + shift, ranks + shift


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
