"""The three-step estimator of Li, Wu and Zhang (2026): screening, SCAD selection, joint test."""

from dataclasses import dataclass

import numpy as np

from damagepath.mediation.methods.overall import overall_effects, summed_effect
from damagepath.mediation.methods.screening import largest, marginal_betas, screening_size
from damagepath.mediation.methods.selection import Problem, select_by_ebic
from damagepath.mediation.models.alphas import Alphas
from damagepath.mediation.models.concordance import concordance
from damagepath.mediation.models.cox import RiskSets
from damagepath.mediation.models.information import network_covariance
from damagepath.mediation.models.partial_cox import PartialFit, fit_partial
from damagepath.mediation.models.penalised import PenalisedFit
from damagepath.mediation.models.regression import estimate_alphas
from damagepath.mediation.sample import Effect, Estimate, Sample, training_rows
from damagepath.mediation.settings import Settings
from damagepath.progress import Progress
from damagepath.stats.linear import bonferroni, standardise, two_sided_p

# Selection and the network take turns until the selected set repeats, or this many times.
_ROUNDS = 4
# The first round has no network yet, so in a large table scores of null mediators would stand in for it, slowly.
# That round weighs the evidence as if there were at most this many rows.
_FIRST_ROUND_ROWS = 10_000


@dataclass(frozen=True)
class _Selection:
    screened: np.ndarray
    selected: np.ndarray
    penalised: PenalisedFit
    refit: PartialFit


def estimate(sample: Sample, settings: Settings) -> Estimate:
    p = sample.mediators.shape[1]
    x, m, z = standardise(sample.exposure), standardise(sample.mediators), standardise(sample.hazard_covariates)
    x_scale, m_scale = sample.exposure.std(), sample.mediators.std(axis=0)
    risk_sets = RiskSets(sample.time, sample.event, settings.ties)

    alphas = estimate_alphas(x, m, standardise(sample.covariates), settings)
    model = _select(risk_sets, x, m, z, alphas.estimates, settings)
    chosen = model.selected
    terms = np.column_stack([x, m[:, chosen]])
    coefficients = model.refit.linear.coefficients[: terms.shape[1]]
    covariance = network_covariance(risk_sets, terms, z, model.refit, settings)

    beta, beta_se, p_adjusted = np.zeros(p), np.full(p, np.nan), np.full(p, np.nan)
    beta[chosen] = coefficients[1:]
    beta_se[chosen] = np.sqrt(covariance.diagonal()[1:])
    p_joint = np.maximum(two_sided_p(alphas.estimates, alphas.errors), two_sided_p(beta, beta_se))
    p_adjusted[chosen] = bonferroni(p_joint[chosen], len(chosen))
    own = Alphas(alphas.estimates[chosen], alphas.errors[chosen], alphas.influence[:, chosen])
    alone = fit_partial(risk_sets, x[:, None], z, settings.outcome_network, settings).linear
    total = Effect(alone.coefficients[0] / x_scale, alone.errors[0] / x_scale)

    return Estimate(
        alpha=alphas.estimates * m_scale / x_scale,
        alpha_se=alphas.errors * m_scale / x_scale,
        beta=beta / m_scale,
        beta_se=beta_se / m_scale,
        screened=np.isin(np.arange(p), model.screened),
        selected=np.isin(np.arange(p), chosen),
        p_adjusted=p_adjusted,
        gamma=coefficients[0] / x_scale,
        gamma_se=np.sqrt(covariance[0, 0]) / x_scale,
        indirect_se=summed_effect(own, beta[chosen], covariance[1:, 1:], x_scale).error,
        strength=model.penalised.strength,
        c_index=_held_out_concordance(risk_sets, x, m, z, alphas.estimates, settings),
        converged=model.penalised.converged and model.refit.linear.converged,
        adjustment=model.refit.risk(np.zeros_like(terms), z),
        risk=model.refit.risk(terms, z),
        terms=terms.shape[1] + z.shape[1],
        overall=overall_effects(sample, settings.ties, total, model.refit.nonlinear(z)),
    )


def _select(
    risk_sets: RiskSets, x: np.ndarray, m: np.ndarray, z: np.ndarray, alpha: np.ndarray, settings: Settings
) -> _Selection:
    """Steps 1 and 2, on standardised data."""
    n, p = m.shape
    size, progress = screening_size(n, p), Progress(f"selecting mediators on {n:,} rows", "rounds begun")
    screened = np.arange(p)
    if size < p:
        screened = largest(alpha * marginal_betas(risk_sets, x, m, z, settings), size)
    unpenalised = np.column_stack([x, z])
    nonlinear = np.zeros(n)
    refits: dict[bytes, PartialFit] = {}
    for _ in range(_ROUNDS):
        progress.advance(1)
        columns = np.hstack([unpenalised, m[:, screened]])
        is_mediator = np.arange(columns.shape[1]) >= unpenalised.shape[1]
        weight = 1.0 if refits else min(1.0, _FIRST_ROUND_ROWS / n)
        problem = Problem(risk_sets, columns, is_mediator, nonlinear, p, weight)
        penalised = select_by_ebic(problem)
        selected = screened[penalised.coefficients[is_mediator] != 0]
        terms = np.column_stack([x, m[:, selected]])
        repeated = selected.tobytes() in refits
        if not repeated:
            refits[selected.tobytes()] = fit_partial(risk_sets, terms, z, settings.outcome_network, settings)
        refit = refits[selected.tobytes()]
        selection = _Selection(screened, selected, penalised, refit)
        if repeated:
            break
        nonlinear = refit.nonlinear(z)
    return selection


def _held_out_concordance(
    risk_sets: RiskSets, x: np.ndarray, m: np.ndarray, z: np.ndarray, alpha: np.ndarray, settings: Settings
) -> float:
    """Screening and selection are repeated too, or they would have seen the held-out outcomes."""
    if not settings.holdout:
        return np.nan
    train = training_rows(risk_sets.event, settings.holdout, settings.seed)
    model = _select(risk_sets.subset(train), x[train], m[train], z[train], alpha, settings)
    risk = model.refit.risk(np.column_stack([x, m[:, model.selected]]), z)
    return concordance(risk_sets.time[~train], risk_sets.event[~train], risk[~train])
