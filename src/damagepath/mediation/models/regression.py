"""Network regression on the covariates, and the `paper` preset's alphas, which it adjusts."""

import numpy as np
import torch

from damagepath.mediation.models.alphas import Alphas, Learner
from damagepath.mediation.models.networks import Networks, as_tensor
from damagepath.mediation.settings import Settings
from damagepath.stats.linear import linear_residuals, standardise

_FOLDS = 5


def estimate_alphas(exposure: np.ndarray, mediators: np.ndarray, covariates: np.ndarray, settings: Settings) -> Alphas:
    """Least squares for M = alpha X + g(Z) + e, with Z taken out of both X and M.

    The mediators' network learns M less a first estimate of alpha X. The error left in alpha is then the
    product of the two networks' errors, and is small if either of them fits.
    """
    rng = np.random.default_rng([settings.seed, 1])
    n, q = covariates.shape
    free_exposure = network_residuals(exposure[:, None], covariates, settings, rng)[:, 0]
    variation = free_exposure @ free_exposure
    first = free_exposure @ mediators / (free_exposure @ exposure)
    residuals = network_residuals(mediators - np.outer(exposure, first), covariates, settings, rng)
    correction = free_exposure @ residuals / variation
    residuals -= np.outer(free_exposure, correction)
    residuals /= np.sqrt(variation * (n - q - 2))
    return Alphas(first + correction, np.sqrt(np.einsum("ik,ik->k", residuals, residuals)), residuals)


def network_residuals(
    targets: np.ndarray, inputs: np.ndarray, settings: Settings, rng: np.random.Generator
) -> np.ndarray:
    """The targets less a linear fit on the inputs, and less a cross-fitted network's fit of the rest."""
    residuals = linear_residuals(targets, inputs)
    if inputs.size == 0 or targets.size == 0:
        return residuals
    predicted = _cross_fit(standardise(residuals), standardise(inputs), settings, rng)
    predicted = linear_residuals(predicted, inputs)
    # Scaling each prediction by its own slope drops those that are only noise.
    size = np.einsum("ik,ik->k", predicted, predicted)
    slope = np.einsum("ik,ik->k", predicted, residuals) / np.maximum(size, 1e-12)
    predicted *= np.maximum(slope, 0)
    residuals -= predicted
    return residuals


def network_learner(settings: Settings) -> Learner:
    rng = np.random.default_rng([settings.seed, 1])
    return lambda targets, inputs: _cross_fit(targets, inputs, settings, rng)


def _cross_fit(targets: np.ndarray, inputs: np.ndarray, settings: Settings, rng: np.random.Generator) -> np.ndarray:
    """Each row's prediction by the network that did not train on it. All targets share a trunk."""
    architecture, (n, p) = settings.regression_network, targets.shape
    networks = Networks(architecture, inputs.shape[1], p, _FOLDS, rng, settings.device)
    intercept = networks.parameter(np.zeros((_FOLDS, p, 1)))
    optimiser = networks.optimiser(n, (intercept,))
    fold = rng.permutation(n) % _FOLDS
    held_out = as_tensor(fold == np.arange(_FOLDS)[:, None], settings.device)[:, None, :]
    trained = 1 - held_out
    x, y = networks.prepare(inputs), as_tensor(targets, settings.device)
    ones = torch.ones_like(held_out)

    best_loss, best, waited = np.inf, (ones, ones), 0
    for _ in range(architecture.steps):
        head = torch.cat([networks.head, intercept], dim=2)
        features = torch.cat([networks.features(x, training=True), ones], dim=1)
        with torch.no_grad():
            plain = torch.cat([networks.features(x, False), ones], dim=1) if architecture.dropout else features
            held_out_loss = float(_squared_error(plain * held_out, head, y))
        # One stopping time for all folds, so that no fold's fit is tuned to its own rows.
        waited = 0 if held_out_loss < best_loss - 1e-4 else waited + 1
        if held_out_loss < best_loss:
            best_loss, best = held_out_loss, (plain.detach(), head.detach())
        if waited > architecture.patience:
            break
        optimiser.step(_squared_error(features * trained, head, y), architecture.learning_rate)
    features, head = best
    return torch.einsum("fun,fku->nk", features * held_out, head).cpu().numpy().astype(float)


def _squared_error(features: torch.Tensor, head: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """Half the squared error a row, up to a constant, without forming a fold-by-row-by-target tensor."""
    n, p = targets.shape
    cross = (features @ targets * head.mT).sum()
    square = (features @ features.mT * (head.mT @ head)).sum()
    return (square / 2 - cross) / (n * p**0.5)
