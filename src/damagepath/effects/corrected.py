"""The total, direct and mediated effect, corrected for the noise of the reads. docs/effects.md has the method."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.effects.baseline import Baseline
from damagepath.effects.claims import JACKKNIFE_GROUPS
from damagepath.effects.hazards import NotConvergedError, expected_counts, fit_hazards, hazards
from damagepath.effects.latent import LatentShares
from damagepath.effects.reliability import Variances
from damagepath.experiment.exposure import Predictors, weighted_residuals
from damagepath.molecules.copies import effective_reads
from damagepath.stats.linear import linear_residuals, standardise

PARTS = ("total", "direct", "mediated", *ERROR_TYPES)
# Under this reliability, the slope of failure on baseline damage is too uncertain for the jackknife to describe.
_LOWEST_RELIABILITY = 0.1


@dataclass(frozen=True)
class Effects:
    table: pd.DataFrame
    # Whether oligos differ enough, beyond the exposure, to show how failure follows baseline damage.
    separable: bool
    converged: bool = True


def corrected_effects(baseline: Baseline, outcome: pd.DataFrame, predictors: Predictors, phi: float) -> Effects:
    """All three have a row for each oligo past QC. `outcome` has `time` and `event`, missing unless analysed."""
    try:
        return _effects(baseline, outcome, predictors, phi)
    except NotConvergedError:
        return Effects(_table(*np.full((3, len(PARTS)), np.nan)), separable=False, converged=False)


def _effects(baseline: Baseline, outcome: pd.DataFrame, predictors: Predictors, phi: float) -> Effects:
    x, basis, analysed = predictors.exposure, predictors.basis(), outcome["time"].notna().to_numpy()
    time, event = outcome["time"].to_numpy(), outcome["event"].fillna(False).to_numpy(bool)
    # A visit at which nobody or everybody fails says nothing about the exposure.
    visits = np.array([t for t in np.unique(time[event]) if ((time > t) | ((time == t) & ~event)).any()])
    if len(visits) == 0:
        return Effects(_table(*np.full((3, len(PARTS)), np.nan)), separable=False)
    at_risk, failed = (time[:, None] >= visits) * 1.0, ((time[:, None] == visits) & event[:, None]) * 1.0
    # Few reads cross the threshold by chance more often, which is no effect on the molecules.
    noise = standardise(baseline.reads**-0.5)
    fixed = np.column_stack([x, basis, noise])

    variances = Variances.of(
        baseline.reads, baseline.low_quality, baseline.low_quality, fixed[:, :-1], baseline.correlation
    )
    # If the molecules are fewer than we count, more of the oligos' differences is noise.
    variances = replace(variances, error=np.hypot(variances.error, variances.copied * baseline.correlation_error))
    separable = variances.shown and variances.reliability(baseline.reads) >= _LOWEST_RELIABILITY
    curved = [standardise(standardise(x).clip(-4, 4) ** 2)] * (len(np.unique(x)) > 2)

    def shares(correlation: np.ndarray | float) -> LatentShares:
        reads = effective_reads(baseline.reads, np.minimum(correlation, 1))
        return LatentShares(baseline.low_quality * reads / baseline.reads, reads, x, np.column_stack([fixed, *curved]))

    latent = shares(baseline.correlation) if separable else None
    steepest = _steepest_slope(at_risk, failed, np.median(baseline.reads), phi)
    starts: list[np.ndarray | None] = [None] * 4

    def estimates(left_out: np.ndarray, latent: LatentShares | None = latent) -> np.ndarray:
        rows = analysed & ~left_out
        slopes = _type_slopes(baseline, fixed, ~left_out)
        if latent is None:
            total = _fit(at_risk[rows], failed[rows], fixed[rows], starts, 0)[len(visits)]
            parts = steepest * slopes * baseline.weights
            return np.array([total, total - parts.sum(), parts.sum(), *parts])
        means, ageing = latent.means_without(left_out)[rows], slopes @ (baseline.aged_weights - baseline.weights)
        total, direct, alpha = _through_latent(at_risk[rows], failed[rows], fixed[rows], means, ageing, starts)
        parts = slopes * baseline.aged_weights * (total - direct) / alpha
        # The types' slopes come from other counts than alpha does, so they miss its sum by a little.
        parts += (total - direct - parts.sum()) * parts**2 / max(parts @ parts, 1e-300)
        return np.array([total, direct, total - direct, *parts])

    whole = estimates(np.zeros(len(x), dtype=bool))
    group = np.random.default_rng(0).permutation(len(x)) % JACKKNIFE_GROUPS
    repeats = np.array([estimates(group == k) for k in range(JACKKNIFE_GROUPS)])
    errors = np.sqrt((JACKKNIFE_GROUPS - 1) * repeats.var(axis=0))
    if latent is not None and baseline.correlation_error:
        with_fewer = shares(baseline.correlation * np.exp(baseline.correlation_error))
        errors = np.hypot(errors, estimates(np.zeros(len(x), dtype=bool), with_fewer) - whole)
    margins = stdtrit(JACKKNIFE_GROUPS - 1, 0.975) * errors
    if latent is None:
        # The true slope may be anything from 0 to the steepest, so each part may be 0 or all of the above.
        doubt = np.abs([0, whole[2], *whole[2:]]) / 2
        whole = np.array([whole[0], whole[0] - whole[2] / 2, *(whole[2:] / 2)])
        errors, margins = errors * (1 + doubt / np.maximum(margins, 1e-12)), margins + doubt
    return Effects(_table(whole, errors, margins), separable)


def _table(estimates: np.ndarray, errors: np.ndarray, margins: np.ndarray) -> pd.DataFrame:
    columns = {"estimate": estimates, "se": errors, "low": estimates - margins, "high": estimates + margins}
    return pd.DataFrame({"part": PARTS, **columns})


def _fit(
    at_risk: np.ndarray, failed: np.ndarray, columns: np.ndarray, starts: list[np.ndarray | None], k: int
) -> np.ndarray:
    """The first fit of each kind is where the jackknife's begin."""
    parameters = fit_hazards(at_risk, failed, columns, starts[k])
    starts[k] = parameters if starts[k] is None else starts[k]
    return parameters


def _through_latent(
    at_risk: np.ndarray,
    failed: np.ndarray,
    fixed: np.ndarray,
    means: np.ndarray,
    ageing: float,
    starts: list[np.ndarray | None],
) -> tuple[float, float, float]:
    """The total and direct effect, and the exposure's slope on the true baseline damage.

    Both effects are the exposure's coefficient without the mediator, so they are on one scale: for the failures that
    the model expects, and for those that it expects once the exposure's share is taken out of the damage. `ageing`
    is what the slope gains as the error types' weights change with age.
    """
    visits, free = at_risk.shape[1], linear_residuals(fixed[:, 0], fixed[:, 1:])
    alpha, means = free @ means / (free @ free) + ageing, means - means.mean()

    x = standardise(fixed[:, 0]).clip(-3, 3)

    def columns(damage: np.ndarray) -> np.ndarray:
        # The bend stops growing at the ends, so that it cannot turn the curve over there.
        bend = np.logaddexp(damage / means.std(), -damage / means.std())
        # The hazard levels off as the two ways add up, which the products with the exposure allow for.
        return np.column_stack([fixed, damage, bend, damage * fixed[:, -1], damage * x, x**2])

    model = _fit(at_risk, failed, columns(means), starts, 0)
    total, direct = (
        _fit(*expected_counts(hazards(model, columns(damage), visits)), fixed, starts, k)[visits]
        for k, damage in ((1, means), (2, means - alpha * free))
    )
    observed = _fit(at_risk, failed, fixed, starts, 3)[visits]
    return observed, observed - (total - direct), alpha


def _type_slopes(baseline: Baseline, fixed: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The exposure's slope on the log rate of each error type."""
    weights = np.minimum(baseline.reads[rows], np.median(baseline.reads)).astype(float)
    free, rates = weights * weighted_residuals(fixed[rows, 0], fixed[rows, 1:], weights), baseline.rates[rows]
    return free @ rates / (free @ fixed[rows, 0]) / np.maximum(np.average(rates, axis=0, weights=weights), 1e-12)


def _steepest_slope(at_risk: np.ndarray, failed: np.ndarray, reads: float, phi: float) -> float:
    """The slope of the log hazard in that logit, if only the sampling of reads blurred the threshold."""
    surviving = 1 - failed.sum() / at_risk.sum()
    density = np.exp(-(ndtri(surviving) ** 2) / 2) / np.sqrt(2 * np.pi)
    return float(density / (surviving * -np.log(surviving)) * np.sqrt(reads * max(phi * (1 - phi), 1 / reads)))
