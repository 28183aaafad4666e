"""Regression on values of which the low ones are missing.

A value is missing if it falls under a limit once noise is added. The sharpness is the correlation of the value with
that sum: 1 for a plain limit, and less where low values are only likelier to be missed, as in mass spectrometry.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from damagepath.mediation.blocks import column_blocks

_ROUNDS = 200
# In standard errors: how clearly the gaps must follow the values of the mediators that the exposure moves.
_FOLLOWS = 3.3
_FEWEST_TO_CENTRE, _MOST_FITTED = 10, 20
_SHARPNESSES = np.linspace(0.3, 0.98, 18)


class Tails(NamedTuple):
    # For each gap: the law's mean there, and the standardised limit.
    mean: np.ndarray
    bound: np.ndarray
    # For each column. `kept` is the share of its variance that the filled values have.
    limits: np.ndarray
    spread: np.ndarray
    kept: np.ndarray


def tobit(values: np.ndarray, gaps: np.ndarray, basis: np.ndarray, sharpness: float) -> Tails:
    """Censored normal regression by EM, which fills `values`."""
    limits, column = np.nanmin(values, axis=0), np.nonzero(gaps)[1]
    spread = np.nanstd(values, axis=0) + 1e-12
    if sharpness < 1:
        limits = np.nanmean(values, axis=0) + spread * ndtri(gaps.mean(axis=0))
    values[gaps] = limits[column]
    for _ in range(_ROUNDS):
        fitted = basis @ (basis.T @ values)
        if sharpness < 1:
            limits = _nearer_limits(limits, fitted, spread / sharpness, gaps)
        bound = sharpness * (limits[column] - fitted[gaps]) / spread[column]
        ratio = _density(bound, log_ndtr(bound))
        values[gaps] = fitted[gaps] - sharpness * spread[column] * ratio
        unseen = np.bincount(column, 1 - sharpness**2 * (bound * ratio + ratio**2), len(spread)) * spread**2
        seen, before = ((values - fitted) ** 2).sum(axis=0), spread
        spread = np.sqrt((seen + unseen) / len(values)) + 1e-12
        if np.abs(spread / before - 1).max() < 3e-4:
            break
    return Tails(fitted[gaps], bound, limits, spread, (seen + 1e-24) / (seen + unseen + 1e-24))


def _density(at: np.ndarray, log_divisor: np.ndarray | float = 0.0) -> np.ndarray:
    return np.exp(-(at**2) / 2 - log_divisor) / np.sqrt(2 * np.pi)


def _nearer_limits(limits: np.ndarray, fitted: np.ndarray, spread: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """One of Newton's steps toward the limits under which the law has as many gaps as there are."""
    bounds = (limits - fitted) / spread
    step = (gaps.mean(axis=0) - ndtr(bounds).mean(axis=0)) / (_density(bounds).mean(axis=0) + 1e-12)
    return limits + spread * step.clip(-1, 1)


def soft_limit(mediators: np.ndarray, columns: np.ndarray, logged: np.ndarray, exposure: np.ndarray) -> float | None:
    """Its sharpness, if these columns have more gaps wherever the exposure lowers their values."""
    x = exposure - exposure.mean()
    blocks = column_blocks(len(x), len(columns))
    moved, lacking = np.hstack([np.empty((2, 0)), *(_with_exposure(mediators[:, columns[k]], x) for k in blocks)])
    if len(columns) >= _FEWEST_TO_CENTRE:  # a batch that goes with the exposure may have more gaps in every column
        lacking -= np.median(lacking)
        lacking /= max(1.48 * np.median(np.abs(lacking)), 1)
    telling = np.flatnonzero(np.abs(moved) > np.sqrt(2 * np.log(len(columns) + 10)) + 0.3)
    if -np.sign(moved[telling]) @ lacking[telling] <= _FOLLOWS * np.sqrt(len(telling)):
        return None
    chosen = columns[telling[np.argsort(-np.abs(moved[telling]))[:_MOST_FITTED]]]
    values = on_own_scale(mediators[:, chosen], logged[chosen])[0]
    basis = np.column_stack([np.full(len(x), len(x) ** -0.5), x / np.linalg.norm(x)])
    return float(max(_SHARPNESSES, key=lambda sharpness: _likelihood_of_gaps(values, basis, sharpness)))


def on_own_scale(values: np.ndarray, logged: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A copy with the logarithms of the `logged` columns that have them; and which those are."""
    scaled, logged = values.copy(), logged & (np.nanmin(values, axis=0) > 0)
    scaled[:, logged] = np.log(values[:, logged])
    return scaled, logged


def _with_exposure(values: np.ndarray, x: np.ndarray) -> np.ndarray:
    """How each column's measured values, and its gaps, go with the centred exposure, in standard errors."""
    gaps = np.isnan(values)
    both = (np.where(gaps, 0, values - np.nanmean(values, axis=0)), gaps - gaps.mean(axis=0))
    return np.array([x @ each / (x.std() * np.linalg.norm(each, axis=0) + 1e-300) for each in both])


def _likelihood_of_gaps(values: np.ndarray, basis: np.ndarray, sharpness: float) -> float:
    gaps, filled = np.isnan(values), values.copy()
    tails = tobit(filled, gaps, basis, sharpness)
    bounds = sharpness * (tails.limits - basis @ (basis.T @ filled)) / tails.spread
    return float(log_ndtr(np.where(gaps, bounds, -bounds)).sum())
