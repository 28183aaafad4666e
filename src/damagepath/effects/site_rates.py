"""Does the exposure change all rates of an error type alike, and which contexts change beyond that?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES, MEDIATORS
from damagepath.experiment.exposure import Predictors, weighted_residuals
from damagepath.sites.counts import END, SiteCounts
from damagepath.sites.model import fit_factors, site_positions
from damagepath.stats.linear import Z_95, bonferroni, two_sided_p

# Under this many errors, or oligos with any, the normal approximation fails and a context is not tested.
_FEWEST_ERRORS, _FEWEST_OLIGOS = 50, 25
_SWEEPS = 12
# The median of many estimates is this much noisier than their mean.
_MEDIAN_VARIANCE = np.pi / 2


@dataclass(frozen=True)
class SiteRates:
    # The slope that the contexts of each type share, and each context's slope beyond it.
    shared: pd.DataFrame
    contexts: pd.DataFrame
    # For each oligo and mediator, the errors per read that its sites' contexts and positions predict.
    expected: np.ndarray


def site_rates(counts: SiteCounts, predictors: Predictors, level: float) -> SiteRates:
    sites, x, basis = counts.sites, predictors.free_exposure(), predictors.basis()
    classes = [site_positions(sites).astype(np.intp), sites.context.astype(np.intp), sites.design.astype(np.intp)]
    sizes = [classes[0].max() + 1, END + 1, len(x)]
    expected = np.empty((len(x), len(CONTEXTS), len(ERROR_TYPES)))
    shared, contexts = [], []
    for kind, name in enumerate(ERROR_TYPES):
        rate, (by_position, by_context, _) = fit_factors(counts.errors[kind], counts.at_risk(kind), classes, sizes)
        usual = rate * by_position[classes[0]] * by_context[classes[1]]
        expected[:, :, kind] = sites.by_context(usual)
        observed, offset = sites.by_context(counts.errors[kind]), sites.by_context(usual * counts.at_risk(kind))
        tested = (observed.sum(axis=0) >= _FEWEST_ERRORS) & (np.count_nonzero(observed, axis=0) >= _FEWEST_OLIGOS)
        slopes, errors, centre_variance = _context_slopes(observed, offset, x, tested)
        beyond = np.exp(np.outer(x, np.nan_to_num(slopes)))
        beyond *= observed.sum(axis=0) / np.maximum((offset * beyond).sum(axis=0), 1e-12)
        slope, variance = _shared_slope(observed.sum(axis=1), (offset * beyond).sum(axis=1), predictors.exposure, basis)
        shared.append({"type": name, "rate": rate, "slope": slope, "se": np.sqrt(variance + centre_variance)})
        columns = {"errors": observed.sum(axis=0), "rate": rate * by_context[:END], "slope": slopes, "se": errors}
        contexts.append(pd.DataFrame({"mediator": [f"{context}_{name}" for context in CONTEXTS], **columns}))
    by_context = pd.concat(contexts).set_index("mediator").loc[list(MEDIATORS)].reset_index()
    return SiteRates(_tested(pd.DataFrame(shared), level), _tested(by_context, level), expected.reshape(len(x), -1))


def _tested(table: pd.DataFrame, level: float) -> pd.DataFrame:
    slope, error = table["slope"].to_numpy(), table["se"].to_numpy()
    p_adjusted = bonferroni(two_sided_p(slope, error), int(np.isfinite(error).sum()))
    return table.assign(
        low=slope - Z_95 * error, high=slope + Z_95 * error, p_adjusted=p_adjusted, significant=p_adjusted < level
    )


def _context_slopes(
    observed: np.ndarray, offset: np.ndarray, x: np.ndarray, tested: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """Slopes of the log rate against the median context's, their errors, and the variance of that median.

    Each oligo has a factor of its own, which takes up its quality and that of its reads. Errors are clustered by oligo.
    """
    slopes, errors = np.full((2, len(CONTEXTS)), np.nan)
    if tested.sum() < 3:
        return slopes, errors, 0.0
    observed, fitted, slope = observed[:, tested], offset[:, tested].copy(), np.zeros(tested.sum())
    totals = observed.sum(axis=0)
    for _ in range(_SWEEPS):
        fitted *= (observed.sum(axis=1) / np.maximum(fitted.sum(axis=1), 1e-12))[:, None]
        fitted *= totals / fitted.sum(axis=0)
        centres = x @ fitted / totals
        information = np.maximum(x**2 @ fitted - totals * centres**2, 1e-9)
        step = np.clip((x @ observed - totals * centres) / information, -1, 1)
        slope += step
        fitted *= np.exp(np.outer(x, step) - centres * step)
        if np.ptp(step) < 1e-3:
            break
    # The oligo's own factor absorbs part of each residual, and more of a context that holds many of its errors.
    shares = fitted / np.maximum(fitted.sum(axis=1, keepdims=True), 1e-12)
    spread = (x[:, None] - centres) ** 2
    kept = np.maximum((spread * fitted * (1 - shares)).sum(axis=0), 1e-9)
    variances = np.maximum((spread * (observed - fitted) ** 2).sum(axis=0), kept) / kept**2
    centre_variance = _MEDIAN_VARIANCE * len(slope) / np.sum(variances**-0.5) ** 2
    slopes[tested], errors[tested] = slope - np.median(slope), np.sqrt(variances + centre_variance)
    return slopes, errors, float(centre_variance)


def _shared_slope(observed: np.ndarray, expected: np.ndarray, x: np.ndarray, basis: np.ndarray) -> tuple[float, float]:
    """The exposure's coefficient, and its robust variance, in a Poisson model of each oligo's errors."""
    if observed.sum() < _FEWEST_ERRORS:
        return np.nan, np.nan
    columns, fitted, slope = np.column_stack([x, np.ones(len(x)), basis]), expected.copy(), 0.0
    for _ in range(8):
        step = np.linalg.lstsq((columns.T * fitted) @ columns, (observed - fitted) @ columns, rcond=1e-10)[0]
        step /= max(np.abs(columns @ step).max() / 2, 1)
        slope, fitted = slope + step[0], fitted * np.exp(columns @ step)
    free = weighted_residuals(x, basis, fitted)
    return slope, np.sum((free * (observed - fitted)) ** 2) / (free**2 @ fitted) ** 2
