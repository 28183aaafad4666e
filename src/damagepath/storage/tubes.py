"""Errors from how libraries differ. The oligos of a library share its tube, so they are no replicates of each other.

docs/storage.md has the method.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import digamma, polygamma, stdtr, stdtrit

# Other conditions lend a variance at most so many degrees of freedom, since a few can agree by chance.
_MOST_BORROWED = 10.0
_FEWEST_LENDERS = 3
# Follow-ups without replicates are held against their own trend only if that leaves so many degrees of freedom.
_LEFT_AFTER_TREND = 3
REPLICATES, FOLLOWUPS, NOTHING = "replicates", "follow-ups and controls", "nothing"


@dataclass(frozen=True)
class Measured:
    """Something that was measured in each library of a condition. The arrays have a column for each measure."""

    # With `library`, `time` and `role`.
    libraries: pd.DataFrame
    values: np.ndarray
    # From the oligos and their reads alone, which is the least that libraries differ by.
    variances: np.ndarray


@dataclass(frozen=True)
class Estimate:
    value: np.ndarray
    # Each library's part in the standard error, with its sign.
    parts: np.ndarray
    df: np.ndarray

    @property
    def se(self) -> np.ndarray:
        return np.linalg.norm(self.parts, axis=0)

    @property
    def margin(self) -> np.ndarray:
        return np.where(self.se == 0, 0, stdtrit(self.df, 0.975) * self.se)

    @property
    def low(self) -> np.ndarray:
        return self.value - self.margin

    @property
    def high(self) -> np.ndarray:
        return self.value + self.margin

    @property
    @np.errstate(divide="ignore", invalid="ignore")
    def p(self) -> np.ndarray:
        return 2 * stdtr(self.df, -np.abs(self.value / self.se))


@dataclass(frozen=True)
class Tubes:
    """Measures, with the whole variance of each. That is NaN where nothing shows how libraries differ."""

    libraries: pd.DataFrame
    values: np.ndarray
    variances: np.ndarray
    df: np.ndarray
    basis: str

    @np.errstate(invalid="ignore")  # the logarithm of a rate of 0
    def estimate(self, weights: np.ndarray) -> Estimate:
        used = weights != 0
        value = weights[used] @ self.values[used]
        return Estimate(value, np.where(used[:, None], weights[:, None] * np.sqrt(self.variances), 0), self.df)

    def mean_of(self, rows: pd.Series) -> np.ndarray:
        """The weights that give the mean of those libraries."""
        return rows.to_numpy() / rows.sum() if rows.any() else np.full(len(rows), np.nan)

    def role(self, role: str) -> np.ndarray:
        return self.mean_of(self.libraries["role"] == role)

    def change(self) -> Estimate:
        """The follow-ups' mean against the baseline's, which assumes no course in time."""
        return self.estimate(self.role("followup") - self.role("baseline"))

    def trend(self) -> Estimate:
        """The least-squares slope in time. Controls have no part in it."""
        time = self.libraries["time"].where(self.libraries["role"] != "control")
        centred = time - time.mean()
        return self.estimate((centred / (centred**2).sum()).fillna(0).to_numpy())

    def each(self, against: np.ndarray | float) -> list[Estimate]:
        return [self.estimate(own - against) for own in np.eye(len(self.libraries))]


@np.errstate(divide="ignore", invalid="ignore")
def with_scatter(conditions: Sequence[Measured]) -> list[Tubes]:
    """Each condition's variance between libraries, moderated by the other conditions' (Smyth, 2004)."""
    own = [_Scatter.of(each) for each in conditions]
    df, squares = np.array([each.df for each in own]), np.array([each.squares for each in own])
    prior, borrowed = _prior(squares / df, df)
    moderated = (squares + prior * borrowed) / (df + borrowed)
    # A baseline that serves several conditions shows its scatter only once.
    parts = (pd.DataFrame(each.parts, given.libraries["library"]) for each, given in zip(own, conditions, strict=True))
    total_df = np.minimum(df + borrowed, pd.concat(parts).groupby(level=0).max().sum().round().to_numpy())
    found = []
    for k, each in enumerate(conditions):
        known = np.isfinite(each.values)
        # The part that sampling has in the scatter, or would have in any library of this condition.
        weights = np.where(df[k], own[k].parts, known)
        sampling = (weights * np.where(known, each.variances, 0)).sum(axis=0) / weights.sum(axis=0)
        variances = np.where(known, each.variances + np.maximum(moderated[k] - sampling, 0), np.nan)
        basis = "other conditions" if not df[k].any() and borrowed.any() else _residual_maker(each.libraries)[1]
        found.append(Tubes(each.libraries, each.values, variances, np.where(total_df[k], total_df[k], np.nan), basis))
    return found


@dataclass(frozen=True)
class _Scatter:
    """For each measure, among the libraries that have a value. One without events has no log rate."""

    squares: np.ndarray
    # Each library's part in the degrees of freedom.
    parts: np.ndarray

    @property
    def df(self) -> np.ndarray:
        return self.parts.sum(axis=0).round()

    @classmethod
    def of(cls, measured: Measured) -> "_Scatter":
        squares, parts = np.zeros(measured.values.shape[1]), np.zeros(measured.values.shape)
        patterns, pattern_of = np.unique(np.isfinite(measured.values), axis=1, return_inverse=True)
        for k, rows in enumerate(patterns.T):
            if rows.any():
                maker, cells = _residual_maker(measured.libraries[rows])[0], np.ix_(rows, pattern_of.ravel() == k)
                squares[cells[1].ravel()] = ((maker @ measured.values[cells]) ** 2).sum(axis=0) * (maker.trace() > 0.5)
                parts[cells] = maker.diagonal()[:, None]
        return cls(squares, parts)


def _residual_maker(libraries: pd.DataFrame) -> tuple[np.ndarray, str]:
    """What leaves only the differences between libraries that were treated alike, or as nearly so as there are."""
    aged, time = (libraries["role"] == "followup").to_numpy(), libraries["time"].to_numpy(float)
    visits = np.unique(time[aged])
    if aged.sum() - len(visits) >= 2 or len(visits) <= 1:
        columns, basis = [~aged, *(aged & (time == visit) for visit in visits)], REPLICATES
        basis = basis if aged.sum() > len(visits) or (libraries["role"] == "baseline").sum() > 1 else FOLLOWUPS
    else:
        # Any true change between the follow-ups then counts as scatter, which errs on the safe side.
        trend = len(libraries) - 2 - (~aged).any() >= _LEFT_AFTER_TREND and len(visits) > _LEFT_AFTER_TREND
        columns, basis = [~aged, aged, *[aged * time / time.max()] * bool(trend)], FOLLOWUPS
    design = np.array(columns, dtype=float).T
    maker = np.eye(len(libraries)) - design @ np.linalg.pinv(design)
    return maker, basis if maker.trace() > 0.5 else NOTHING


def _prior(scatter: np.ndarray, df: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The variance that the conditions' own scatter around, and the degrees of freedom that it is worth."""
    known = scatter > 0
    count, half = known.sum(axis=0), np.maximum(df, 1) / 2
    logs = np.where(known, np.log(scatter) - digamma(half) + np.log(half), 0)
    mean = logs.sum(axis=0) / count
    spread = (known * (logs - mean) ** 2).sum(axis=0) / (count - 1) - (known * polygamma(1, half)).sum(axis=0) / count
    grid = np.geomspace(_MOST_BORROWED, 0.1, 200)
    borrowed = np.interp(spread, polygamma(1, grid / 2), grid)
    prior = np.exp(mean + digamma(borrowed / 2) - np.log(borrowed / 2))
    enough = count >= _FEWEST_LENDERS
    return np.where(enough, prior, 0), np.where(enough, borrowed, 0)


def own_variances(influences: np.ndarray) -> np.ndarray:
    """From each oligo's influence on each library's value, less what it has in all libraries and so in no change."""
    count = len(influences)
    return ((influences - influences.mean(axis=0)) ** 2).sum(axis=1) * count / max(count - 1, 1)
