"""Standard errors of the partially linear Cox model, from the efficient information.

That is the information left in the linear terms once the time and the covariates are projected out.
"""

import numpy as np
import torch

from damagepath.mediation.models.cox import RiskSets
from damagepath.mediation.models.networks import Networks
from damagepath.mediation.models.partial_cox import PartialFit
from damagepath.mediation.models.regression import network_residuals
from damagepath.mediation.settings import Settings
from damagepath.stats.linear import standardise


def network_covariance(
    risk_sets: RiskSets, terms: np.ndarray, covariates: np.ndarray, fit: PartialFit, settings: Settings
) -> np.ndarray:
    """The covariance of the terms' coefficients as the paper has it."""
    size = terms.shape[1]
    if fit.networks is None:
        return fit.linear.covariance[:size, :size]
    return _inverse(_network_information(risk_sets, terms, covariates, settings))


def feature_covariance(risk_sets: RiskSets, terms: np.ndarray, covariates: np.ndarray, fit: PartialFit) -> np.ndarray:
    """The covariance of the terms' coefficients, with the fitted g's own features as nuisance terms."""
    size = terms.shape[1]
    if fit.networks is None:
        return fit.linear.covariance[:size, :size]
    return _inverse(_feature_information(risk_sets, terms, covariates, fit, fit.networks))[:size, :size]


def _inverse(information: np.ndarray) -> np.ndarray:
    """NaN where the information is singular."""
    try:
        root = np.linalg.inv(np.linalg.cholesky(information))
    except np.linalg.LinAlgError:
        return np.full(information.shape, np.nan)
    return root.T @ root


def _network_information(
    risk_sets: RiskSets, terms: np.ndarray, covariates: np.ndarray, settings: Settings
) -> np.ndarray:
    """The paper's way: among the events, a network regresses the terms on the time and the covariates."""
    events = risk_sets.event
    # Ranks, because the likelihood knows only the order of the times.
    rank = standardise(np.searchsorted(risk_sets.time, risk_sets.time[events])[:, None].astype(float))
    rng = np.random.default_rng([settings.seed, 4])
    residuals = network_residuals(terms[events], np.hstack([rank, covariates[events]]), settings, rng)
    return residuals.T @ residuals


def _feature_information(
    risk_sets: RiskSets, terms: np.ndarray, covariates: np.ndarray, fit: PartialFit, networks: Networks
) -> np.ndarray:
    """The Cox information with everything that g is built from as nuisance columns, each under its prior."""
    with torch.no_grad():
        hidden = networks.features(networks.prepare(covariates), training=False).flatten(0, 1).cpu().numpy()
    columns = np.hstack([terms, covariates, hidden.T / networks.members, fit.smooths.columns(covariates)])
    flat = np.zeros(terms.shape[1] + covariates.shape[1])
    head = np.full(len(hidden), networks.architecture.prior_precision / networks.members)
    prior = np.diag(np.concatenate([flat, head, fit.smooths.precisions]))
    return risk_sets.information(fit.risk(terms, covariates), columns - columns.mean(axis=0)) + prior
