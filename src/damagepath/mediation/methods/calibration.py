"""Corrections that bring a partially linear Cox fit's estimates and errors to their stated level."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from damagepath.mediation.models.cox import RiskSets
from damagepath.mediation.models.discrete import fit_cloglog
from damagepath.mediation.models.information import feature_covariance
from damagepath.mediation.models.partial_cox import PartialFit
from damagepath.mediation.settings import Settings

# Each degree of freedom fitted beside a coefficient inflates it by about this much, divided by the events.
INFLATION = 0.65
# Times count as visits if there are at most this many, with this many events each on average.
_MOST_VISITS, _EVENTS_A_VISIT = 20, 10
_NOTABLE_FACTOR = 1.01
# Beyond this, networks that disagree are as likely to have overfitted, so only the errors grow.
_MOST_FRAILTY = 0.03


@dataclass(frozen=True)
class Inference:
    coefficients: np.ndarray
    covariance: np.ndarray
    notes: tuple[str, ...]
    # The degrees of freedom that other terms take, for each event. Variances are raised by this share.
    load: float


def infer(
    risk_sets: RiskSets, terms: np.ndarray, covariates: np.ndarray, fit: PartialFit, settings: Settings
) -> Inference:
    spent = max(terms.shape[1] - 2, 0) + covariates.shape[1] + fit.smooths.degrees_of_freedom
    grouping = _grouping_factor(risk_sets, fit.risk(terms, covariates)) if settings.grouped_times else 1.0
    load = spent / risk_sets.event.sum()
    # What g misses acts as a frailty, which shrinks all coefficients by about this share, give or take as much.
    frailty = fit.disagreement(covariates)
    factor = grouping * (1 + min(frailty, _MOST_FRAILTY)) / (1 + INFLATION * load)
    coefficients = fit.linear.coefficients[: terms.shape[1]] * factor
    covariance = feature_covariance(risk_sets, terms, covariates, fit) * grouping**2 * (1 + load)
    covariance += np.outer(coefficients, coefficients) * frailty**2
    note = (
        f"Events fall on few distinct times, which shrinks Efron's estimates. The likelihood for grouped times raises "
        f"them by {grouping - 1:.0%}; set ties to efron to go without."
    )
    return Inference(coefficients, covariance, (note,) if grouping > _NOTABLE_FACTOR else (), load)


def _grouping_factor(risk_sets: RiskSets, risk: np.ndarray) -> float:
    """The slope of the fitted log hazard in the likelihood that is exact when failure is seen only at visits."""
    visits = len(np.unique(risk_sets.time[risk_sets.event]))
    if visits > min(_MOST_VISITS, risk_sets.event.sum() / _EVENTS_A_VISIT) or np.ptp(risk) < 1e-6:
        return 1.0
    fit = fit_cloglog(risk_sets.clock, risk_sets.event, (risk - risk.mean())[:, None], start=risk_sets.start)
    return max(float(fit.coefficients[-1]), 1.0) if fit.converged else 1.0


def overlooked_variance(
    alpha: np.ndarray, alpha_se: np.ndarray, beta: np.ndarray, beta_se: np.ndarray, called: np.ndarray, out: np.ndarray
) -> float:
    """From true mediators among those left `out` of the model, if they are as common and large as the `called`."""
    if not called.any() or not out.any():
        return 0.0
    log_odds = np.full(out.sum(), np.log(called.sum() / len(called)))
    for estimate, error in ((alpha, alpha_se), (beta, beta_se)):
        size, z = np.median(np.abs(estimate[called])) / error[out], np.abs(estimate[out] / error[out])
        # Against no effect, one of that size and either sign, give or take a standard error.
        log_odds += z**2 / 2 + np.logaddexp(-((z - size) ** 2) / 4, -((z + size) ** 2) / 4) - 1.5 * np.log(2)
    return float(np.nansum(expit(log_odds) * (alpha[out] * beta[out]) ** 2))
