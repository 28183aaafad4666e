"""A narrower outcome model, for an exposure that moves so many mediators that together they determine it.

Beside all of them the exposure has no variation left, and gamma no information. If a few mediators clearly act on
the hazard, and the others together show no sign of it, the others are assumed not to act.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from damagepath.mediation.blocks import Standardised
from damagepath.mediation.methods.joint_test import notable_alphas
from damagepath.mediation.methods.members import Members, bar_for_moved, revise
from damagepath.mediation.methods.remainder import NO_REMAINDER
from damagepath.mediation.models.alphas import ExposureModel
from damagepath.mediation.models.cox import RiskSets, fit_cox

# The share of the exposure's variance from which the mediators count as determining it.
_DETERMINED = 0.75
# Chance gives a mediator this much more than the bar for entry in under one table in a hundred.
_CLEAR_MARGIN = 8.0
# The z-score from which the other mediators do show a sign of acting.
_OTHERS_ACT = 2.6
# A large log hazard ratio for one standard deviation of the exposure.
_REAL_EFFECT = 1.0


@dataclass(frozen=True)
class Choice:
    """What the outcome model is chosen from."""

    risk_sets: RiskSets
    exposure: np.ndarray
    mediators: Standardised
    # The covariates and hidden factors.
    fixed: np.ndarray
    p_alpha: np.ndarray

    def revised(self, members: Members, offset: np.ndarray) -> Members:
        fixed = np.column_stack([self.exposure, self.fixed])
        return revise(self.risk_sets, members, self.mediators, fixed, offset, self.p_alpha)

    def subset(self, rows: np.ndarray) -> "Choice":
        parts = self.exposure[rows], self.mediators.subset(rows), self.fixed[rows]
        return Choice(self.risk_sets.subset(rows), *parts, self.p_alpha)


def sparse_members(choice: Choice, full: Members, exposure: ExposureModel) -> Members | None:
    """None if the `full` model will do, or if the data do not support a narrower one."""
    m, moved = choice.mediators, notable_alphas(choice.p_alpha)
    crowded = moved.sum() > len(full.candidates)
    if m.count * 5 <= len(choice.exposure) or not (crowded or len(full.remainder.columns)):
        return None
    everything = full.columns(m)
    if exposure.explained(everything) < _DETERMINED:
        return None
    members = Members(full.added if crowded else full.candidates, full.added, NO_REMAINDER, sparse=True)
    members = choice.revised(members, np.zeros(len(everything)))
    columns = np.column_stack([m.take(members.indices), choice.exposure, choice.fixed])
    fit = fit_cox(choice.risk_sets, columns)
    scores = (fit.coefficients / fit.errors)[: len(members.indices)][moved[members.indices]] ** 2
    if not fit.converged or scores.max(initial=0) < bar_for_moved(choice.p_alpha) + _CLEAR_MARGIN:
        return None
    # The mediators' prediction of the exposure is the one direction in which they could pass for it.
    others = choice.exposure - exposure.beside(everything).free_exposure
    wider = fit_cox(choice.risk_sets, np.column_stack([columns, others]))
    # Where the error dwarfs any real effect, a large z-score is chance. So it is shrunk as by a prior of that size.
    error = wider.errors[-1]
    return None if abs(wider.coefficients[-1]) / (error * np.hypot(1, error / _REAL_EFFECT)) > _OTHERS_ACT else members


def doubt(alpha: np.ndarray, beta: np.ndarray, beta_se: np.ndarray, p_alpha: np.ndarray) -> float:
    """The variance that gamma gets from mediators near the bar, which might as well have gone the other way."""
    moved = notable_alphas(p_alpha)
    inside = expit(((beta / beta_se)[moved] ** 2 - bar_for_moved(p_alpha)) / 2)
    return float(np.sum(inside * (1 - inside) * (alpha * beta)[moved] ** 2))
