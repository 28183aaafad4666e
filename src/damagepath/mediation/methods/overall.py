"""The total effect, and the effect through all mediators, whether they are selected or not."""

import numpy as np

from damagepath.mediation.blocks import Standardised
from damagepath.mediation.methods.members import Additions, first_members, revise
from damagepath.mediation.models.alphas import Alphas, fit_exposure
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.sample import Effect, OutcomeModel, Overall, Sample
from damagepath.stats.linear import standardise, two_sided_p


def summed_effect(
    alphas: Alphas, betas: np.ndarray, covariance: np.ndarray, scale: float, doubt: float = 0.0
) -> Effect:
    """The sum of alpha times beta with the delta method's error, for an exposure of this `scale`."""
    variance = np.sum((alphas.influence @ betas) ** 2) + alphas.estimates @ covariance @ alphas.estimates + doubt
    return Effect(alphas.estimates @ betas / scale, np.sqrt(variance) / scale)


def overall_effects(sample: Sample, ties: str, total: Effect, offset: np.ndarray) -> Overall:
    """For an estimator whose own model holds only the selected mediators. `offset` is its nonlinear part of g."""
    x, z, m = standardise(sample.exposure), standardise(sample.hazard_covariates), Standardised.of(sample.mediators)
    risk_sets, fixed = RiskSets(sample.time, sample.event, ties), np.column_stack([x, z])
    exposure = fit_exposure(x, m, standardise(sample.covariates))
    p_alpha = two_sided_p(*exposure.all_alphas(m))
    members = revise(risk_sets, first_members(risk_sets, x, m, z, p_alpha), m, fixed, offset, p_alpha)
    through = members.columns(m)
    columns, size, count = np.hstack([through, fixed]), through.shape[1], len(members.indices)
    fit = fit_cox(risk_sets, columns, offset)
    eta, alphas = columns @ fit.coefficients + offset, exposure.alphas(through)
    beta, beta_se = Additions(risk_sets, eta, columns).all_betas(m)
    beta[members.indices], beta_se[members.indices] = fit.coefficients[:count], fit.errors[:count]
    indirect = summed_effect(alphas, fit.coefficients[:size], fit.covariance[:size, :size], sample.exposure.std())
    order, own = np.r_[size, :size, size + 1 : columns.shape[1]], alphas.padded(1, z.shape[1])
    fitted = fit.coefficients[order], fit.covariance[np.ix_(order, order)]
    model = OutcomeModel(risk_sets, columns[:, order], eta, *fitted, own, own.less(own))
    return Overall(total, indirect, beta / m.scale, beta_se / m.scale, model)
