"""Step 2: choose the mediators, along the SCAD path, by the extended BIC."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.penalised import PenalisedFit, solve_penalised

LAMBDAS = np.geomspace(0.5, 0.01, 40)
_EBIC_PARAMETER = 0.5


@dataclass(frozen=True)
class Problem:
    risk_sets: RiskSets
    columns: np.ndarray
    penalised: np.ndarray
    offset: np.ndarray
    # The mediators before screening, since all of them had the chance to enter.
    candidates: int
    # The share of the likelihood that counts; below 1, only stronger effects enter.
    weight: float = 1.0

    def ebic(self, loglik: float, size: int) -> float:
        # With more terms than half the events, the likelihood soon has no maximum.
        if size > self.risk_sets.event.sum() / 2:
            return np.inf
        log_models = gammaln(self.candidates + 1) - gammaln(size + 1) - gammaln(self.candidates - size + 1)
        return -2 * self.weight * loglik + size * np.log(self.risk_sets.n) + 2 * _EBIC_PARAMETER * log_models


def select_by_ebic(problem: Problem) -> PenalisedFit:
    """The SCAD fit with the lowest EBIC."""
    risk_sets, columns, offset = problem.risk_sets, problem.columns, problem.offset
    fit = best = PenalisedFit(np.zeros(columns.shape[1]), np.nan, converged=False)
    best_ebic, highest_loglik = np.inf, fit_cox(risk_sets, columns, offset).loglik
    for strength in LAMBDAS:
        fit = solve_penalised(risk_sets, columns, strength, problem.penalised, fit.coefficients, offset)
        size = int(np.count_nonzero(fit.coefficients[problem.penalised]))
        ebic = problem.ebic(risk_sets.loglik(columns @ fit.coefficients + offset), size)
        if ebic < best_ebic - 1e-6:
            best, best_ebic = fit, ebic
        # No model fits better than the full one, so from this size on none can win.
        if problem.ebic(highest_loglik, size) > best_ebic:
            break
    return best
