"""What read counts show of a library: its dropouts, the drift of its shares, and how those go with the exposure."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaln

from damagepath.experiment.exposure import Predictors, weighted_residuals
from damagepath.storage.tubes import Measured, own_variances


@dataclass(frozen=True)
class Shares:
    exposure: Measured
    dropouts: Measured
    # Only of the libraries that have a baseline other than themselves.
    drift: Measured
    overdispersion: np.ndarray


@dataclass(frozen=True)
class Drift:
    """Of one library's shares against another's."""

    # The variance of the log of their ratio that sampling does not explain, and its own variance.
    excess: float
    variance: float
    # Pearson's statistic over its degrees of freedom.
    overdispersion: float


def measure_shares(libraries: pd.DataFrame, reads: np.ndarray, predictors: Predictors, depth: int) -> Shares:
    """`reads` has a row for each library of a condition. Dropouts are counted at `depth` reads."""
    at_baseline = (libraries["role"] == "baseline").to_numpy()
    baseline = reads[at_baseline].sum(axis=0)
    drifts = [drift_between(own, baseline - own * is_part) for own, is_part in zip(reads, at_baseline, strict=True)]
    excess, variance, overdispersion = np.array([list(vars(each).values()) for each in drifts]).T
    known = np.isfinite(excess)
    # As a standard deviation. Near 0 its error is the root of the excess's, and no longer the delta method's.
    spread = np.sqrt(excess[known].clip(0))
    errors = variance[known] / (4 * np.maximum(spread**2, np.sqrt(variance[known]) / 4))
    drift = Measured(libraries[known], spread[:, None], errors[:, None])
    unseen = np.array([_chance_of_no_read(own, depth) for own in reads])
    # A design's chance is uncertain by about as much as it would vary between draws of that depth.
    counting = (unseen * (1 - unseen)).sum(axis=1) * depth / reads.sum(axis=1)
    dropouts = Measured(libraries, unseen.sum(axis=1)[:, None], np.maximum(own_variances(unseen), counting)[:, None])
    return Shares(_exposure_slopes(libraries, reads, predictors), dropouts, drift, overdispersion)


def drift_between(one: np.ndarray, other: np.ndarray) -> Drift:
    """It does not depend on either library's depth, as the overdispersion does."""
    if not other.any():
        return Drift(np.nan, np.nan, np.nan)
    both, share = (one + other)[one + other > 0], one.sum() / (one.sum() + other.sum())
    pearson = (one[one + other > 0] - share * both) ** 2 / (both * share * (1 - share))
    scale = max((both - 1).sum() * share * (1 - share), 1e-9)
    excess = (pearson.sum() - len(both) + 1) / scale
    surplus = pearson - 1 - excess * (both - 1) * share * (1 - share)
    return Drift(excess, surplus @ surplus / scale**2, pearson.mean())


def _chance_of_no_read(reads: np.ndarray, depth: int) -> np.ndarray:
    """Of each design, if only `depth` of the library's reads were drawn."""
    total, left = reads.sum(), reads.sum() - reads
    logs = (
        gammaln(left + 1) - gammaln(np.maximum(left - depth, 0) + 1) - gammaln(total + 1) + gammaln(total - depth + 1)
    )
    return np.where(left >= depth, np.exp(np.minimum(logs, 0)), 0)


def _exposure_slopes(libraries: pd.DataFrame, reads: np.ndarray, predictors: Predictors) -> Measured:
    """In a Poisson model of each library's counts, against the designs' usual shares."""
    shares = reads / reads.sum(axis=1, keepdims=True)
    usual = shares.mean(axis=0)
    x = weighted_residuals(predictors.exposure, predictors.basis(), usual)
    slopes, influences, counting = [], [], []
    for own, total in zip(shares, reads.sum(axis=1), strict=True):
        slope = 0.0
        for _ in range(30):
            fitted = usual * np.exp(np.clip(slope * x, -30, 30))
            fitted /= fitted.sum()
            variance = max(fitted @ (x - fitted @ x) ** 2, 1e-12)
            slope += (step := np.clip((own - fitted) @ x / variance, -1, 1))
            if abs(step) < 1e-9:
                break
        slopes.append([slope])
        influences.append((x - own @ x) * (own - fitted) / variance)
        counting.append(1 / (total * variance))
    return Measured(libraries, np.array(slopes), np.maximum(own_variances(np.array(influences)), counting)[:, None])
