"""Step 1: keep the mediators with the largest product of coefficients."""

import numpy as np

from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.partial_cox import fit_partial, marginal_betas_by_network
from damagepath.mediation.settings import SCREENING_NETWORK, Settings


def screening_size(n: int, p: int) -> int:
    return min(int(n / np.log(n)), p)


def largest(scores: np.ndarray, count: int) -> np.ndarray:
    """The indices of the `count` largest scores in absolute value, in ascending order of index."""
    return np.sort(np.argsort(-np.abs(scores), kind="stable")[:count])


def marginal_betas(
    risk_sets: RiskSets, exposure: np.ndarray, mediators: np.ndarray, covariates: np.ndarray, settings: Settings
) -> np.ndarray:
    """Each mediator's coefficient beside the exposure and h(Z), without the other mediators."""
    if settings.screening == "per_mediator":
        return marginal_betas_by_network(risk_sets, exposure, mediators, covariates, settings)
    shared = fit_partial(risk_sets, exposure[:, None], covariates, SCREENING_NETWORK, settings)
    gamma = shared.linear.coefficients[0]
    offset = shared.risk(np.zeros((risk_sets.n, 1)), covariates)
    fits = (
        fit_cox(risk_sets, np.column_stack([exposure, mediator]), offset, np.array([gamma, 0.0]))
        for mediator in mediators.T
    )
    return np.array([fit.coefficients[1] for fit in fits])
