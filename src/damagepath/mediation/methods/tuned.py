"""The default estimator; docs/estimator.md has its reasons.

Everything that the exposure moves is in the outcome model, unpenalised, so gamma and the betas keep their meaning.
"""

from dataclasses import dataclass

import numpy as np

from damagepath.mediation.blocks import Standardised
from damagepath.mediation.linear import standardise, two_sided_p
from damagepath.mediation.methods.calibration import infer
from damagepath.mediation.methods.joint_test import NOTABLE_BETA, joint_q_values
from damagepath.mediation.methods.members import Additions, Members, first_members, revise
from damagepath.mediation.methods.overall import summed_effect
from damagepath.mediation.models.alphas import fit_exposure
from damagepath.mediation.models.concordance import concordance
from damagepath.mediation.models.cox import RiskSets
from damagepath.mediation.models.partial_cox import PartialFit, fit_partial
from damagepath.mediation.models.regression import network_learner
from damagepath.mediation.sample import Effect, Estimate, Overall, Sample, training_rows
from damagepath.mediation.settings import Settings
from damagepath.progress import Progress

# The network and the choice of mediators take turns until the choice repeats, or this many times.
_ROUNDS = 3


@dataclass(frozen=True)
class _Outcome:
    members: Members
    # The exposure, the members and any remainder.
    terms: np.ndarray
    fit: PartialFit


def estimate(sample: Sample, settings: Settings) -> Estimate:
    x, z, m = standardise(sample.exposure), standardise(sample.hazard_covariates), Standardised.of(sample.mediators)
    x_scale, risk_sets = sample.exposure.std(), RiskSets(sample.time, sample.event, settings.ties)
    progress = Progress(f"fitting {m.count:,} mediators on {len(x):,} rows", "steps done")

    exposure = fit_exposure(x, m, standardise(sample.covariates), network_learner(settings))
    alpha, alpha_se = exposure.all_alphas(m)
    p_alpha = two_sided_p(alpha, alpha_se)
    progress.advance(1)
    outcome = _fit_outcome(risk_sets, x, m, z, p_alpha, settings, progress)
    terms, members, risk = outcome.terms, outcome.members.indices, outcome.fit.risk(outcome.terms, z)
    inference = infer(risk_sets, terms, z, outcome.fit, settings)
    coefficients, covariance = inference.coefficients, inference.covariance

    beta, beta_se = Additions(risk_sets, risk, np.hstack([terms, z])).all_betas(m)
    places = 1 + np.arange(len(members))
    beta[members], beta_se[members] = coefficients[places], np.sqrt(covariance.diagonal()[places])
    p_beta = np.nan_to_num(two_sided_p(beta, beta_se), nan=1.0)
    in_model, q_values = np.isin(np.arange(m.count), members), joint_q_values(p_alpha, p_beta)
    selected = in_model & ((p_beta < NOTABLE_BETA) | (q_values < settings.level))

    def through(chosen: np.ndarray) -> Effect:
        alphas = exposure.alphas(terms[:, chosen])
        return summed_effect(alphas, coefficients[chosen], covariance[np.ix_(chosen, chosen)], x_scale)

    progress.advance(1)
    total = _total(risk_sets, x, z, x_scale, settings)
    return Estimate(
        alpha=alpha * m.scale / x_scale,
        alpha_se=alpha_se * m.scale / x_scale,
        beta=np.where(selected, beta / m.scale, 0),
        beta_se=np.where(selected, beta_se / m.scale, np.nan),
        screened=in_model,
        selected=selected,
        p_adjusted=np.where(selected, q_values, np.nan),
        gamma=coefficients[0] / x_scale,
        gamma_se=np.sqrt(covariance[0, 0]) / x_scale,
        indirect_se=through(places[selected[members]]).error,
        strength=np.nan,
        c_index=_held_out_concordance(risk_sets, x, m, z, p_alpha, settings, progress),
        converged=outcome.fit.linear.converged,
        adjustment=outcome.fit.risk(np.zeros_like(terms), z),
        risk=risk,
        terms=terms.shape[1] + z.shape[1],
        overall=Overall(total, through(np.arange(1, terms.shape[1])), beta / m.scale, beta_se / m.scale),
        notes=inference.notes,
    )


def _fit_outcome(
    risk_sets: RiskSets,
    x: np.ndarray,
    m: Standardised,
    z: np.ndarray,
    p_alpha: np.ndarray,
    settings: Settings,
    progress: Progress,
) -> _Outcome:
    def fitted(members: Members) -> _Outcome:
        terms = np.column_stack([x, members.columns(m)])
        progress.advance(1)
        return _Outcome(members, terms, fit_partial(risk_sets, terms, z, settings.outcome_network, settings))

    # The network comes first, or mediators that share the covariates' effects would stand in for it.
    outcome = fitted(first_members(risk_sets, x, m, z, p_alpha))
    for _ in range(_ROUNDS):
        members = revise(risk_sets, outcome.members, m, np.column_stack([x, z]), outcome.fit.nonlinear(z), p_alpha)
        if np.array_equal(members.added, outcome.members.added):
            break
        outcome = fitted(members)
    return outcome


def _total(risk_sets: RiskSets, x: np.ndarray, z: np.ndarray, scale: float, settings: Settings) -> Effect:
    fit = fit_partial(risk_sets, x[:, None], z, settings.outcome_network, settings)
    inference = infer(risk_sets, x[:, None], z, fit, settings)
    return Effect(inference.coefficients[0] / scale, np.sqrt(inference.covariance[0, 0]) / scale)


def _held_out_concordance(
    risk_sets: RiskSets,
    x: np.ndarray,
    m: Standardised,
    z: np.ndarray,
    p_alpha: np.ndarray,
    settings: Settings,
    progress: Progress,
) -> float:
    """The choice of mediators is repeated too, or it would have seen the held-out outcomes."""
    if not settings.holdout:
        return np.nan
    train = training_rows(risk_sets.event, settings.holdout, settings.seed)
    outcome = _fit_outcome(risk_sets.subset(train), x[train], m.subset(train), z[train], p_alpha, settings, progress)
    risk = outcome.fit.risk(np.column_stack([x, outcome.members.columns(m)]), z)
    return concordance(risk_sets.time[~train], risk_sets.event[~train], risk[~train])
