"""Step 2: choose the mediators, along the SCAD path, by the extended BIC."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from damagepath.mediation.cox import RiskSets, fit_cox
from damagepath.mediation.penalised import PenalisedFit, solve_penalised
from damagepath.mediation.screening import conditional_scores

LAMBDAS = np.geomspace(0.5, 0.01, 40)


@dataclass(frozen=True)
class Problem:
    risk_sets: RiskSets
    columns: np.ndarray
    penalised: np.ndarray
    offset: np.ndarray
    # The mediators before screening, since all of them had the chance to enter.
    candidates: int
    ebic_parameter: float
    # The share of the likelihood that counts; below 1, only stronger effects enter.
    weight: float = 1.0

    def ebic(self, loglik: float, size: int) -> float:
        # With more terms than half the events, the likelihood soon has no maximum.
        if size > self.risk_sets.event.sum() / 2:
            return np.inf
        log_models = gammaln(self.candidates + 1) - gammaln(size + 1) - gammaln(self.candidates - size + 1)
        return -2 * self.weight * loglik + size * np.log(self.risk_sets.n) + 2 * self.ebic_parameter * log_models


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


def refine(problem: Problem, coefficients: np.ndarray) -> np.ndarray:
    """The columns in the model, after single additions and removals have lowered the EBIC all they can.

    Correlated mediators with opposite effects mask each other, so the path can take in false ones before
    them and never pass through the true set.
    """
    risk_sets, columns, offset = problem.risk_sets, problem.columns, problem.offset
    best_support = ~problem.penalised | (coefficients != 0)
    best_ebic, trials = np.inf, [best_support]
    while trials:
        support = trials.pop()
        fit = fit_cox(risk_sets, columns[:, support], offset, coefficients[support])
        ebic = problem.ebic(fit.loglik, int(np.count_nonzero(support & problem.penalised)))
        if not fit.converged or ebic >= best_ebic - 1e-6:
            continue
        best_support, best_ebic = support, ebic
        coefficients, strength = np.zeros(len(support)), np.zeros(len(support))
        coefficients[support], strength[support] = fit.coefficients, np.abs(fit.coefficients) / fit.errors
        trials = []
        if len(inside := np.flatnonzero(support & problem.penalised)):
            trials.append(_toggled(support, inside[strength[inside].argmin()]))
        if len(outside := np.flatnonzero(~support)):
            eta = columns @ coefficients + offset
            score, information = conditional_scores(risk_sets, eta, columns[:, support], columns[:, outside])
            trials.append(_toggled(support, outside[(score**2 / information).argmax()]))
    return best_support


def _toggled(support: np.ndarray, column: int) -> np.ndarray:
    return support ^ (np.arange(len(support)) == column)
