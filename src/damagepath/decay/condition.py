"""What one condition's amounts say: the share left over time, the time to half, and the half-life."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression
from scipy.special import stdtrit

from damagepath.decay.curves import Draws, Line, is_first_order
from damagepath.decay.series import DecaySeries

_HALF = -np.log(2)


@dataclass(frozen=True)
class Left:
    """The log of a share. If it is `below` the limit of detection, it is at most that."""

    log: float
    error: float
    df: float
    below: bool

    def shares(self) -> list[float]:
        """With its 95 % interval."""
        margin = stdtrit(self.df, 0.975) * self.error
        return np.exp([self.log, -np.inf if self.below else self.log - margin, self.log + margin]).tolist()


@dataclass(frozen=True)
class Decay:
    series: DecaySeries

    @cached_property
    def line(self) -> Line:
        return Line.of(*self.series.fitted)

    @cached_property
    def draws(self) -> Draws | None:
        return Draws.of(*self.series.fitted)

    @cached_property
    def first_order(self) -> bool | None:
        return is_first_order(*self.series.fitted)

    @cached_property
    def _scatter(self) -> tuple[float, float]:
        """Of a tube, with its degrees of freedom: among replicates, or else about the curve."""
        time, logs = self.series.fitted
        if (df := len(time) - len(np.unique(time))) > 1:
            return float(np.sqrt(((logs - pd.Series(logs).groupby(time).transform("mean")) ** 2).sum() / df)), df
        if self.draws is None:
            return np.nan, np.nan
        return float(np.mean(self.draws.scatter**-2) ** -0.5), max(len(time) - 2 - 2 * (self.draws.fast > 0).mean(), 1)

    def left(self, time: float) -> Left:
        """Between two of its own times it is interpolated, and less sure by how far they differ."""
        visits, (scatter, df) = self.series.visits, self._scatter
        times, logs = visits.index.to_numpy(), visits["log"].to_numpy()
        weights = np.array([np.interp(time, times, row) for row in np.eye(len(times))])
        used = np.flatnonzero(weights)
        bend = np.prod(weights[used]) * np.ptp(logs[used]) / 2
        below = bool(visits["below"].to_numpy()[used].any())
        if below:  # only the earlier time bounds it
            weights, bend = 1.0 * (np.arange(len(times)) == used[0]), 0
        weights[0] -= 1
        return Left(weights @ logs, np.hypot(scatter * np.sqrt(weights**2 @ (1 / visits["tubes"])), bend), df, below)

    def time_to_half(self) -> tuple[float, bool]:
        """NaN if half was never gone. Also whether it was gone by the first follow-up, which only bounds it."""
        visits = self.series.visits
        later = isotonic_regression(visits["log"].iloc[1:], weights=visits["tubes"].iloc[1:], increasing=False).x
        logs, times = np.append(0, later - visits["log"].iloc[0]), visits.index.to_numpy()
        if logs[-1] > _HALF:
            return np.nan, False
        end = int(np.argmax(logs <= _HALF))
        return float(np.interp(_HALF, logs[[end, end - 1]], times[[end, end - 1]])), end == 1
