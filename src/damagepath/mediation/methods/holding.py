"""Which hidden factors get a term in the outcome model.

Each takes away variation that would show a beta. So a minor one, such as a module of genes, must earn its place.
"""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from damagepath.mediation.methods.members import Additions, Members, first_members
from damagepath.mediation.methods.sparse import Choice
from damagepath.mediation.models.alphas import ExposureModel
from damagepath.mediation.models.cox import fit_cox
from damagepath.mediation.models.factors import Factors
from damagepath.stats.linear import two_sided_p

_MAJOR_SHARE = 0.05
_LEVEL = 0.01


def always_held(factors: Factors, exposure: ExposureModel) -> np.ndarray:
    """Those that would bias many betas, or gamma, with an effect on the hazard that is too small to see."""
    links = exposure.alphas(factors.values)
    return (factors.shares >= _MAJOR_SHARE) | (two_sided_p(links.estimates, links.errors) < _LEVEL)


def hold_factors(bare: Choice, factors: np.ndarray, always: np.ndarray) -> tuple[np.ndarray, Choice, Members]:
    """The factors that are held, the choice with them among its fixed columns, and its first members."""

    def beside(held: np.ndarray) -> tuple[np.ndarray, Choice, Members]:
        fixed = np.hstack([bare.fixed, factors[:, held]])
        first = first_members(bare.risk_sets, bare.exposure, bare.mediators, fixed, bare.p_alpha)
        return held, replace(bare, fixed=fixed), first

    _, choice, first = beside(always)
    if always.all() or not _act(factors[:, ~always], choice, first):
        return always, choice, first
    return beside(np.ones_like(always))


def _act(factors: np.ndarray, choice: Choice, first: Members) -> bool:
    """Beside the mediators that predict the hazard, whose own effects would otherwise pass for their modules'."""
    members = choice.revised(first, np.zeros(len(factors)))
    columns = np.column_stack([choice.exposure, members.columns(choice.mediators), choice.fixed])
    risk = columns @ fit_cox(choice.risk_sets, columns).coefficients
    scores = np.divide(*Additions(choice.risk_sets, risk, columns).betas(factors)) ** 2
    return bool(min(chdtrc(len(scores), scores.sum()), len(scores) * chdtrc(1, scores.max())) < _LEVEL)
