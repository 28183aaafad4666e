"""Curves through a condition's log amounts: a straight line, and a fast phase before a slow one."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, softmax, stdtrit

_LEVEL = 0.03
# Tubes of one time share their preparation, so means may miss the line by this much without ruling it out.
_LEAST_MISFIT = 0.35
_DRAWS = 2000


@dataclass(frozen=True)
class Line:
    """The rate is the fall of the log amount in a unit of time. What the data cannot give is NaN."""

    rate: float
    error: float
    df: int

    @classmethod
    def of(cls, time: np.ndarray, logs: np.ndarray) -> "Line":
        centred, df = time - time.mean(), len(time) - 2
        if not centred.any():
            return cls(np.nan, np.nan, 0)
        slope = centred @ logs / (centred @ centred)
        squares = ((logs - logs.mean() - slope * centred) ** 2).sum()
        return cls(-slope, np.sqrt(squares / df / (centred @ centred)) if df else np.nan, df)

    def half_lives(self) -> list[float]:
        """With its 95 % interval. It is infinite where the DNA may not fall at all."""
        rates = self.rate + stdtrit(self.df, 0.975) * self.error * np.array([1, -1])
        return [np.inf if rate <= 0 else np.log(2) / rate for rate in (self.rate, *rates)]


def _squares(columns: list[np.ndarray], logs: np.ndarray) -> float:
    design = np.column_stack(columns)
    return float(((logs - design @ np.linalg.lstsq(design, logs)[0]) ** 2).sum())


def is_first_order(time: np.ndarray, logs: np.ndarray) -> bool | None:
    """False if a fast first phase fits clearly better, or the means stray from the line. None if untestable."""
    visits = np.unique(time)
    if len(visits) < 3 or len(time) < 4:
        return None
    line, count = [np.ones(len(time)), time / visits[-1]], len(time)
    straight, bent = _squares(line, logs), _squares([*line, np.exp(-time / visits[1])], logs)
    if straight < 1e-9 * count:
        return True
    if fdtrc(1, count - 3, (straight - bent) / max(bent, 1e-12) * (count - 3)) < _LEVEL:
        return False
    within, pure, missed = _squares([time == each for each in visits], logs), count - len(visits), len(visits) - 2
    if not pure:  # a handful of single tubes has little power, but no qPCR scatters by a factor of two and a half
        return bool(straight / missed < np.log(2.5) ** 2)
    unlikely = fdtrc(missed, pure, (straight - within) / missed / max(within / pure, 1e-12)) < _LEVEL
    return not (unlikely and (straight - within) / count > _LEAST_MISFIT**2)


@dataclass(frozen=True)
class Draws:
    """Curves that the amounts allow: the share left is exp(-slow t) (1 - fast + fast exp(-quick t))."""

    slow: np.ndarray
    fast: np.ndarray
    quick: np.ndarray
    # The scatter of the tubes about each.
    scatter: np.ndarray

    @classmethod
    def of(cls, time: np.ndarray, logs: np.ndarray) -> "Draws | None":
        """From the posterior, in which one phase and two are equally likely beforehand."""
        if len(visits := np.unique(time)) < 2 or len(time) < 3:
            return None
        rng, df = np.random.default_rng(0), len(time) - 2
        depth = np.linspace(0.1, np.ptp(logs) + 1, 150)
        grid = np.meshgrid(-np.expm1(-depth), np.geomspace(2 / visits[-1], 10 / visits[1], 40))
        fast, quick = np.append(0, grid[0]), np.append(1, grid[1])
        rest = logs - np.log1p(fast[:, None] * np.expm1(-quick[:, None] * time))
        centred, rest = time - time.mean(), rest - rest.mean(axis=1, keepdims=True)
        slopes = rest @ centred / (centred @ centred)
        squares = ((rest - np.outer(slopes, centred)) ** 2).sum(axis=1) + 1e-6
        prior = np.where(fast == 0, np.log(len(fast) - 1), 0)
        chosen = rng.choice(len(fast), _DRAWS, p=softmax(prior - df / 2 * np.log(squares)))
        scatter = np.sqrt(squares[chosen] / rng.chisquare(df, len(chosen)))
        slow = -slopes[chosen] + scatter * rng.standard_normal(len(chosen)) / np.linalg.norm(centred)
        return cls(np.maximum(slow, 0), fast[chosen], quick[chosen], scatter)

    def logs_at(self, time: np.ndarray | float) -> np.ndarray:
        return np.log1p(self.fast * np.expm1(-self.quick * time)) - self.slow * time

    def time_to(self, logs: np.ndarray | float, gain: float = 0.0) -> np.ndarray:
        """When each falls to that log share, which may itself rise by a `gain` in each unit of time."""
        low, high = np.full(len(self.slow), -30.0), np.full(len(self.slow), 40.0)
        for _ in range(40):
            middle = (low + high) / 2
            above = self.logs_at(np.exp(middle)) > logs + np.log1p(gain * np.exp(middle))
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return np.where(high == 40, np.inf, np.where(low == -30, 0, np.exp(high)))
