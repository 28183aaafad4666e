"""The default estimator; docs/estimator.md has its reasons.

Everything that the exposure moves is in the outcome model, unpenalised, so gamma and the betas keep their meaning.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from damagepath.mediation.blocks import Standardised
from damagepath.mediation.methods.calibration import infer, overlooked_variance
from damagepath.mediation.methods.holding import always_held, hold_factors
from damagepath.mediation.methods.joint_test import NOTABLE_BETA, joint_q_values
from damagepath.mediation.methods.members import Additions, Members, first_members
from damagepath.mediation.methods.overall import summed_effect
from damagepath.mediation.methods.sparse import Choice, doubt, sparse_members
from damagepath.mediation.models.alphas import Alphas, ExposureModel, fit_exposure
from damagepath.mediation.models.concordance import concordance
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.factors import Factors, find_factors
from damagepath.mediation.models.partial_cox import PartialFit, fit_partial
from damagepath.mediation.models.regression import network_learner
from damagepath.mediation.sample import (
    Determination,
    Effect,
    Estimate,
    Hidden,
    OutcomeModel,
    Overall,
    Sample,
    training_rows,
)
from damagepath.mediation.settings import Settings
from damagepath.progress import Progress
from damagepath.stats.linear import project_out, standardise, two_sided_p

# The network and the choice of mediators take turns until the choice repeats, or this many times.
_ROUNDS = 3


@dataclass(frozen=True)
class _Paths:
    """From the exposure to the mediators."""

    # Given the covariates, and given the hidden factors as well.
    marginal: ExposureModel
    conditional: ExposureModel
    factors: Factors
    # How far each mediator's gaps widen its alpha's error.
    widening: np.ndarray
    alpha: np.ndarray
    alpha_se: np.ndarray

    def to_terms(self, outcome: "_Outcome") -> tuple[Alphas, Alphas]:
        """To the terms after the exposure: in all, and with the factors held fixed."""
        terms, members = outcome.terms[:, 1:], outcome.members.indices
        widening = np.append(self.widening[members], np.ones(terms.shape[1] - len(members)))
        return self.marginal.alphas(terms).widened(widening), self.conditional.alphas(terms).widened(widening)


@dataclass(frozen=True)
class _Outcome:
    members: Members
    # The exposure, the members, any remainder, and the hidden factors that are held.
    terms: np.ndarray
    fit: PartialFit


def estimate(sample: Sample, settings: Settings) -> Estimate:
    x, z = standardise(sample.exposure), standardise(sample.hazard_covariates)
    m, x_scale = Standardised.of(sample.mediators, settings.cores), sample.exposure.std()
    risk_sets = sample.risk_sets(settings.ties)
    progress = Progress(f"fitting {m.count:,} mediators on {len(x):,} rows", "steps done")

    paths = _fit_paths(sample, x, m, settings)
    p_alpha = two_sided_p(paths.alpha, paths.alpha_se)
    progress.advance(1)
    always = always_held(paths.factors, paths.marginal) | (settings.hidden_factors is not None)
    held, choice, full = hold_factors(Choice(risk_sets, x, m, z, p_alpha), paths.factors.values, always)
    sparse = sparse_members(choice, full, paths.conditional) if settings.any_table else None
    outcome = _fit_outcome(choice, sparse or full, z, settings, progress)
    terms, members, risk = outcome.terms, outcome.members.indices, outcome.fit.risk(outcome.terms, z)
    inference = infer(risk_sets, terms, z, outcome.fit, settings)
    coefficients, covariance = inference.coefficients, inference.covariance

    additions = Additions(risk_sets, risk, np.hstack([terms, z]))
    beta, beta_se = additions.all_betas(m)
    places = 1 + np.arange(len(members))
    beta[members], beta_se[members] = coefficients[places], np.sqrt(covariance.diagonal()[places])
    p_beta = np.nan_to_num(two_sided_p(beta, beta_se), nan=1.0)
    in_model, q_values = np.isin(np.arange(m.count), members), joint_q_values(p_alpha, p_beta)
    selected = in_model & ((p_beta < NOTABLE_BETA) | (q_values < settings.level))
    unsure = doubt(paths.alpha, beta, beta_se, p_alpha) if sparse else 0.0
    in_all, own = paths.to_terms(outcome)
    by_factors = in_all.less(own)

    def through(alphas: Alphas, kept: np.ndarray | float = 1.0, extra: float = 0.0) -> Effect:
        alphas = Alphas(alphas.estimates * kept, alphas.errors, alphas.influence * kept)
        return summed_effect(alphas, coefficients[1:], covariance[1:, 1:], x_scale, extra)

    progress.advance(1)
    overlooked = overlooked_variance(paths.alpha, paths.alpha_se, beta, beta_se, q_values < settings.level, ~in_model)
    model = _outcome_model(risk_sets, outcome, z, (own, by_factors), max(unsure, overlooked), inference.load)
    total = _total(risk_sets, x, z, x_scale, settings)
    return Estimate(
        alpha=paths.alpha * m.scale / x_scale,
        alpha_se=paths.alpha_se * m.scale / x_scale,
        beta=np.where(selected, beta / m.scale, 0),
        beta_se=np.where(selected, beta_se / m.scale, np.nan),
        screened=in_model,
        selected=selected,
        p_adjusted=np.where(selected, q_values, np.nan),
        gamma=coefficients[0] / x_scale,
        gamma_se=np.sqrt(covariance[0, 0] + unsure) / x_scale,
        indirect_se=through(own, np.isin(np.arange(1, terms.shape[1]), places[selected[members]])).error,
        strength=np.nan,
        c_index=_held_out_concordance(choice, sparse, z, settings, progress),
        converged=outcome.fit.linear.converged,
        adjustment=outcome.fit.risk(np.zeros_like(terms), z),
        risk=risk,
        terms=terms.shape[1] + z.shape[1],
        overall=Overall(total, through(in_all, extra=unsure), beta / m.scale, beta_se / m.scale, model),
        notes=inference.notes,
        hidden=Hidden(_factor_table(paths, held, additions, coefficients, covariance), through(by_factors)),
        determination=_determination(choice, full, paths, bool(sparse), x_scale) if settings.any_table else None,
    )


def _fit_paths(sample: Sample, x: np.ndarray, m: Standardised, settings: Settings) -> _Paths:
    marginal = fit_exposure(x, m, standardise(sample.covariates), network_learner(settings))
    factors = find_factors(m, marginal, settings.hidden_factors, int(sample.event.sum()))
    conditional = marginal.beside(factors.values)
    widening = sample.widening * (np.ones(m.count) if sample.gaps is None else sample.gaps.fill(m, conditional))
    alpha, alpha_se = conditional.all_alphas(m)
    return _Paths(marginal, conditional, factors, widening, alpha, alpha_se * widening)


def _terms(choice: Choice, members: Members, z: np.ndarray) -> np.ndarray:
    return np.column_stack([choice.exposure, members.columns(choice.mediators), choice.fixed[:, z.shape[1] :]])


def _fit_outcome(choice: Choice, first: Members, z: np.ndarray, settings: Settings, progress: Progress) -> _Outcome:
    def fitted(members: Members) -> _Outcome:
        terms = _terms(choice, members, z)
        progress.advance(1)
        return _Outcome(members, terms, fit_partial(choice.risk_sets, terms, z, settings.outcome_network, settings))

    # The network comes first, or mediators that share the covariates' effects would stand in for it.
    outcome = fitted(first)
    for _ in range(_ROUNDS):
        members = choice.revised(outcome.members, outcome.fit.nonlinear(z))
        if np.array_equal(members.added, outcome.members.added):
            break
        outcome = fitted(members)
    return outcome


def _outcome_model(
    risk_sets: RiskSets, outcome: _Outcome, z: np.ndarray, alphas: tuple[Alphas, Alphas], unsure: float, load: float
) -> OutcomeModel:
    """Its coefficients are uncorrected, since risks come out right where they and the baseline err together."""
    linear, columns = outcome.fit.linear, np.hstack([outcome.terms, z])
    own, by_factors = (path.padded(1, z.shape[1]) for path in alphas)
    eta, covariance = outcome.fit.risk(outcome.terms, z), linear.covariance * (1 + load)
    return OutcomeModel(risk_sets, columns, eta, linear.coefficients, covariance, own, by_factors, unsure)


def _factor_table(
    paths: _Paths, held: np.ndarray, additions: Additions, coefficients: np.ndarray, covariance: np.ndarray
) -> pd.DataFrame:
    factors, x = paths.factors, paths.marginal.free_exposure
    places = np.arange(len(coefficients) - held.sum(), len(coefficients))
    links, (betas, errors) = paths.marginal.alphas(factors.values), additions.betas(factors.values)
    betas[held], errors[held] = coefficients[places], np.sqrt(covariance.diagonal()[places])
    columns = {
        "factor": 1 + np.arange(factors.count),
        "variance_share": factors.shares,
        "correlation": links.estimates * x.std() / project_out(factors.values, paths.marginal.basis).std(axis=0),
        "p_exposure": two_sided_p(links.estimates, links.errors),
        "beta": betas,
        "beta_se": errors,
        "p_beta": two_sided_p(betas, errors),
        "in_hazard": held,
    }
    return pd.DataFrame(columns)


def _determination(choice: Choice, full: Members, paths: _Paths, sparse: bool, scale: float) -> Determination:
    m = choice.mediators
    everything = full.columns(m)
    # A ridge fit on more mediators than rows would seem to explain anything.
    honest = everything if len(full.remainder.columns) < len(everything) else m.take(full.indices)
    share = paths.marginal.explained(np.hstack([honest, paths.factors.values]))
    if not sparse:
        return Determination(share, None)
    fit = fit_cox(choice.risk_sets, np.column_stack([choice.exposure, everything, choice.fixed]))
    return Determination(share, Effect(fit.coefficients[0] / scale, fit.errors[0] / scale))


def _total(risk_sets: RiskSets, x: np.ndarray, z: np.ndarray, scale: float, settings: Settings) -> Effect:
    fit = fit_partial(risk_sets, x[:, None], z, settings.outcome_network, settings)
    inference = infer(risk_sets, x[:, None], z, fit, settings)
    return Effect(inference.coefficients[0] / scale, np.sqrt(inference.covariance[0, 0]) / scale)


def _held_out_concordance(
    choice: Choice, sparse: Members | None, z: np.ndarray, settings: Settings, progress: Progress
) -> float:
    """The choice of mediators is repeated too, or it would have seen the held-out outcomes."""
    if not settings.holdout:
        return np.nan
    sets = choice.risk_sets
    train = training_rows(sets.event, settings.holdout, settings.seed)
    part = choice.subset(train)
    if sparse:
        first = replace(sparse, added=sparse.added[:0])
    else:
        first = first_members(part.risk_sets, part.exposure, part.mediators, part.fixed, part.p_alpha)
    outcome = _fit_outcome(part, first, z[train], settings, progress)
    risk = outcome.fit.risk(_terms(choice, outcome.members, z), z)
    return concordance(sets.clock[~train], sets.event[~train], risk[~train], sets.start[~train])
