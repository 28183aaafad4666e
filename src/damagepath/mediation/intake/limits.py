"""Mediators whose gaps are values below a detection limit. Filling those with usual values would weaken every path."""

import re
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtri

from damagepath.errors import listed
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.intake.censored import on_own_scale, soft_limit, tobit
from damagepath.stats.linear import orthonormal
from damagepath.warned import Warned

BELOW_LIMIT = re.compile(
    r"(?i)\s*(<=?\s*(l?lo[dq]|dl|[0-9.,]+(e-?[0-9]+)?)|b(elow[ _]?)?l?lo[dq]|bdl|blq|not detected)\s*"
)
MOST_BELOW = 0.7
_TRIED, _FEWEST_GAPS, _FEWEST_VALUES = 200, 8, 30
# How much better a normal or lognormal law must fit with the gaps at its low end than with them anywhere.
_BETTER, _FAR_BETTER = 2.0, 6.0
# What such a law may leave unexplained: so much over the number of values, and a little for not being quite true.
_MISFIT, _LEAST_MISFIT = 8.0, 0.01
# A lowest value may stand for the gaps if this share of the rows has it, and so many times as many as any other value.
_PILE_SHARE, _PILE_TIMES = 0.05, 4
_COMMON = 0.1


@dataclass(frozen=True)
class LowGaps:
    # For each mediator: whether its gaps lie below a limit, and whether it is nearer normal as a logarithm.
    low: np.ndarray
    logged: np.ndarray
    sharpness: float = 1.0


def count_gaps(mediators: np.ndarray) -> np.ndarray:
    counts = (np.isnan(mediators[:, block]).sum(axis=0) for block in column_blocks(*mediators.shape))
    return np.concatenate([np.empty(0, int), *counts])


def low_gaps(mediators: np.ndarray, marked: np.ndarray, exposure: np.ndarray, declared: bool = False) -> LowGaps:
    """The `marked` columns are known to have a sharp limit. If one is `declared`, all gaps lie below it."""
    gaps = count_gaps(mediators)
    found = _at_sharp_ends(mediators, gaps)
    if not (found.low | marked).any() and (
        sharpness := soft_limit(mediators, _telling(gaps, len(mediators)), found.logged, exposure)
    ):
        return LowGaps(gaps > 0, found.logged, sharpness)
    return replace(found, low=found.low | ((marked | declared) & (gaps > 0)))


def _telling(gaps: np.ndarray, rows: int) -> np.ndarray:
    return np.flatnonzero((gaps >= _FEWEST_GAPS) & (rows - gaps >= _FEWEST_VALUES))


def _at_sharp_ends(mediators: np.ndarray, gaps: np.ndarray) -> LowGaps:
    """In a wide table, a sample of the columns speaks for all."""
    telling = _telling(gaps, len(mediators))
    tried = telling[:: len(telling) // _TRIED + 1]
    better, by_logs = np.reshape([_advantage(mediators[:, k]) for k in tried], (-1, 2)).T
    # Where a good part of the columns have a limit, one with few gaps, or about as good a fit, has one too.
    widespread = len(tried) > 2 and np.mean(better > _BETTER) > 0.3
    low, logged = np.full(len(gaps), widespread), np.full(len(gaps), by_logs.mean() > 0.5 if len(tried) else False)
    # Among many skewed columns, one fits so by chance.
    alone = _FAR_BETTER + np.log10(max(len(tried), 1))
    low[tried], logged[tried] = better > (0.7 if widespread else alone), by_logs > 0
    return LowGaps(low & (gaps > 0), logged)


def _advantage(column: np.ndarray) -> tuple[float, bool]:
    """Of the law with its gaps at the low end, from how straight its quantile plot is; and whether that is of logs."""
    values = np.sort(column[~np.isnan(column)])
    ranks, gaps = np.arange(len(values)) + 0.5, len(column) - len(values)
    if values[len(values) // 20] == values[0]:  # counts, or a floor
        return 0.0, False
    scales = [values, *([np.log(values)] if values[0] > 0 else [])]
    anywhere, low = (
        np.array([1 - np.corrcoef(scale, ndtri(quantiles))[0, 1] ** 2 for scale in scales])
        for quantiles in (ranks / len(values), (gaps + ranks) / len(column))
    )
    fits = low.min() < _MISFIT / len(values) + _LEAST_MISFIT
    return float(anywhere.min() / max(low.min(), 1e-9)) * fits, bool(len(low) > 1 and low[1] < low[0] / _BETTER)


def open_piles(mediators: np.ndarray) -> None:
    """Make gaps of a lowest value that many rows of a measured column share, as where 0 or half the limit was put."""
    for block in column_blocks(*mediators.shape):
        values = mediators[:, block]
        lowest = values == np.fmin.reduce(values)
        for k in np.flatnonzero(lowest.sum(axis=0) >= max(_FEWEST_GAPS, _PILE_SHARE * len(values))):
            sizes = np.unique(values[~np.isnan(values[:, k]), k], return_counts=True)[1]
            if len(sizes) > _FEWEST_VALUES and sizes[0] > _PILE_TIMES * sizes[1:].max():
                values[lowest[:, k], k] = np.nan


def substituted(mediators: np.ndarray, names: list[str], called: np.ndarray) -> list[Warned]:
    """Where it is common, or in a `called` mediator. Such a pile may be true zeros, so it is filled only on request."""
    columns = np.union1d(np.flatnonzero(called)[:_TRIED], np.arange(0, len(names), len(names) // _TRIED + 1))
    open_piles(tried := mediators[:, columns])
    gaps = count_gaps(tried)
    low = _at_sharp_ends(tried, gaps).low
    if low.sum() <= _COMMON * len(low) and not low[called[columns]].any():
        return []
    named = [names[k] for k in columns[low]]
    text = (
        f"In mediators such as {listed(map(repr, named), 3)}, {gaps[low].mean() / len(tried):.0%} of the rows share "
        "the lowest value, and the others end sharply above it. If it stands for values below a detection limit, the "
        "share mediated comes out too low: give --below-limit (below_limit in Python)."
    )
    return [Warned.of("detection_limit", named, text)]


def fill_below_limit(mediators: np.ndarray, found: LowGaps, regressors: np.ndarray) -> np.ndarray:
    """Overwrite the gaps with their expected values, given the regressors and that they are under the limit.

    The outcome has no part in it, so a filled value adds no false evidence for a beta. Returns the factor for each
    alpha's error, since filled values vary less, and tell less, than measured ones.
    """
    basis = np.column_stack([np.full(len(mediators), len(mediators) ** -0.5), orthonormal(regressors)])
    columns, widening = np.flatnonzero(found.low), np.ones(mediators.shape[1])
    for block in (columns[block] for block in column_blocks(len(mediators), len(columns))):
        values = mediators[:, block]
        gaps, (scaled, logged) = np.isnan(values), on_own_scale(values, found.logged[block])
        tails, column = tobit(scaled, gaps, basis, found.sharpness), np.nonzero(gaps)[1]
        mean, spread, bound = tails.mean, tails.spread[column], tails.bound
        of_logs = mean + spread**2 / 2 + log_ndtr(bound - found.sharpness * spread) - log_ndtr(bound)
        values[gaps] = np.where(logged[column], np.exp(np.where(logged[column], of_logs, 0)), scaled[gaps])
        mediators[:, block], widening[block] = values, 1 / tails.kept
    return widening


def close_low_gaps(
    mediators: np.ndarray, found: LowGaps, regressors: np.ndarray, names: list[str]
) -> tuple[np.ndarray, dict[str, str], list[Warned]]:
    """Returns the factors for the alphas' errors, the mediators that are left out with the reason, and the warning."""
    if not found.low.any():
        return np.ones(len(names)), {}, []
    named, gaps = [names[k] for k in np.flatnonzero(found.low)], count_gaps(mediators) * found.low
    if not gaps.any():
        text = (
            f"The rows that were dropped are those in which {listed(map(repr, named), 5)} seem to be below a detection "
            "limit. Without the lowest values, effects come out too small. Give --below-limit (below_limit in Python)."
        )
        return np.ones(len(names)), {}, [Warned.of("detection_limit", named, text)]
    hopeless = gaps > MOST_BELOW * len(mediators)
    mediators[:, hopeless] = 0
    widening = fill_below_limit(mediators, replace(found, low=(gaps > 0) & ~hopeless), regressors)
    text = (
        f"In {len(named):,} of the mediators, such as {listed(map(repr, named), 3)}, "
        f"{gaps.sum() / len(named) / len(mediators):.0%} of the values are below a detection limit. They are filled "
        "with what a normal or lognormal law expects there, and the effects rest on that law. "
        "Check that this is why they are missing."
    )
    reasons = {
        names[k]: f"below the detection limit in over {MOST_BELOW:.0%} of the rows" for k in np.flatnonzero(hopeless)
    }
    return widening, reasons, [Warned.of("detection_limit", named, text)]
