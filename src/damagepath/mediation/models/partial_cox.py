"""The partially linear Cox model: linear terms plus a network of the covariates."""

from dataclasses import dataclass

import numpy as np
import torch

from damagepath.mediation.models.cox import Fit, RiskSets, fit_cox
from damagepath.mediation.models.networks import Networks, as_tensor
from damagepath.mediation.models.smooths import NO_SMOOTHS, Smooths, fit_smooths
from damagepath.mediation.settings import SCREENING_NETWORK, Architecture, Settings
from damagepath.progress import Progress
from damagepath.stats.linear import linear_residuals

# Hidden values held at once when every mediator has a network of its own.
_BATCH_VALUES = 4_000_000
# Networks from different starts agree more as the rows grow, so fewer will do.
_MANY_ROWS, _MEMBERS_FOR_MANY = 2000, 3


@dataclass(frozen=True)
class PartialFit:
    """`linear` has the coefficients of the terms and then of the covariates, given the network."""

    linear: Fit
    networks: Networks | None = None
    smooths: Smooths = NO_SMOOTHS

    def nonlinear(self, covariates: np.ndarray) -> np.ndarray:
        return _predict(self.networks, covariates) + self.smooths.predict(covariates)

    def disagreement(self, covariates: np.ndarray) -> float:
        """The variance between the networks of the ensemble, at a typical row."""
        if self.networks is None:
            return 0.0
        # The median, since at an outlying row the networks may disagree without bound.
        return float(np.median(linear_residuals(_predict_members(self.networks, covariates).T, covariates).var(axis=1)))

    def risk(self, terms: np.ndarray, covariates: np.ndarray) -> np.ndarray:
        return np.hstack([terms, covariates]) @ self.linear.coefficients + self.nonlinear(covariates)


def fit_partial(
    risk_sets: RiskSets, terms: np.ndarray, covariates: np.ndarray, architecture: Architecture, settings: Settings
) -> PartialFit:
    """Train the network jointly with the terms, then solve for the terms exactly. Inputs are standardised."""
    columns = np.hstack([terms, covariates])
    linear = fit_cox(risk_sets, columns)
    if covariates.shape[1] == 0 or not linear.converged:
        return PartialFit(linear)
    rng = np.random.default_rng([settings.seed, 2])
    members = architecture.members if risk_sets.n <= _MANY_ROWS else min(architecture.members, _MEMBERS_FOR_MANY)
    networks = Networks(architecture, covariates.shape[1], 1, members, rng, settings.device)
    rows = np.linspace(0, risk_sets.n - 1, min(risk_sets.n, architecture.most_rows or risk_sets.n)).round().astype(int)
    _train(networks, risk_sets.subset(rows), columns[rows], covariates[rows], linear.coefficients)
    offset, smooths = _predict(networks, covariates), NO_SMOOTHS
    linear = fit_cox(risk_sets, columns, offset, linear.coefficients)
    if architecture.smooths and linear.converged:
        smooths = fit_smooths(risk_sets, columns, linear.coefficients, covariates, offset)
        linear = fit_cox(risk_sets, columns, offset + smooths.predict(covariates), linear.coefficients)
    return PartialFit(linear, networks, smooths)


def marginal_betas_by_network(
    risk_sets: RiskSets, exposure: np.ndarray, mediators: np.ndarray, covariates: np.ndarray, settings: Settings
) -> np.ndarray:
    """Each mediator's coefficient in a model of its own, with a network of its own."""
    architecture, rng = SCREENING_NETWORK, np.random.default_rng([settings.seed, 3])
    shared = np.column_stack([exposure, covariates])
    start = fit_cox(risk_sets, shared).coefficients
    batch = max(1, _BATCH_VALUES // (risk_sets.n * sum(architecture.widths)))
    betas, progress = [], Progress("screening", "mediators", mediators.shape[1])
    for first in range(0, mediators.shape[1], batch):
        own = mediators[:, first : first + batch].T
        offsets = np.zeros_like(own)
        if covariates.shape[1]:
            networks = Networks(architecture, covariates.shape[1], 1, len(own), rng, settings.device)
            _train(networks, risk_sets, shared, covariates, start, own)
            offsets = _predict_members(networks, covariates)
        for mediator, offset in zip(own, offsets, strict=True):
            fit = fit_cox(risk_sets, np.column_stack([shared, mediator]), offset, np.append(start, 0))
            betas.append(fit.coefficients[-1])
        progress.advance(len(own))
    return np.array(betas)


def _train(
    networks: Networks,
    risk_sets: RiskSets,
    columns: np.ndarray,
    covariates: np.ndarray,
    start: np.ndarray,
    own_column: np.ndarray | None = None,
) -> None:
    """Joint Adam steps. Each member has its own coefficients, and may have a column of its own."""
    architecture, device = networks.architecture, networks.device
    coefficients = networks.parameter(np.tile(start, (networks.members, 1)))
    own_coefficient = networks.parameter(np.zeros((networks.members, 1)))
    own = as_tensor(np.zeros((1, 1)) if own_column is None else own_column, device)
    optimiser = networks.optimiser(risk_sets.n, (coefficients, own_coefficient))
    inputs, linear = networks.prepare(covariates), as_tensor(columns.T, device)
    for step in range(architecture.steps):
        nonlinear = torch.bmm(networks.head, networks.features(inputs, training=True))[:, 0]
        eta = torch.addmm(nonlinear, coefficients, linear).addcmul(own_coefficient, own)
        # The likelihood's gradient comes from the one Cox implementation, in float64.
        slope = risk_sets.residuals(eta.detach().cpu().numpy().astype(float)) / -risk_sets.n
        settling = min(1.0, 4 * (1 - step / architecture.steps))
        optimiser.step((eta * as_tensor(slope, device)).sum(), architecture.learning_rate * settling)


def _predict_members(networks: Networks, covariates: np.ndarray) -> np.ndarray:
    with torch.no_grad():
        outputs = networks.head @ networks.features(networks.prepare(covariates), training=False)
    return outputs[:, 0].cpu().numpy().astype(float)


def _predict(networks: Networks | None, covariates: np.ndarray) -> np.ndarray:
    return np.zeros(len(covariates)) if networks is None else _predict_members(networks, covariates).mean(axis=0)
