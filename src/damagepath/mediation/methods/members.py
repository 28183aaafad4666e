"""Which mediators get a term in the outcome model, and what the others would add to it."""

from dataclasses import dataclass, replace

import numpy as np

from damagepath.mediation.blocks import Standardised
from damagepath.mediation.methods.joint_test import notable_alphas, promise
from damagepath.mediation.methods.remainder import Remainder, fit_remainder
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.stats.linear import two_sided_p

_EVENTS_A_CANDIDATE, _EVENTS_A_TERM = 6, 3
_MOST_CANDIDATES = 150
_FEWEST_FOR_REMAINDER = 5
_SHORTLIST = 200
# A mediator outside the model is tried if the joint test would call it at this rate, and stays at this chi-square.
_PROMISING_FDR, _PROMISING_SCORE = 0.2, 3.84


@dataclass(frozen=True)
class Members:
    """The mediators in the outcome model, by how they came there."""

    # Those with the clearest alphas. The outcome has no say in them, so their betas are not inflated by the choice.
    candidates: np.ndarray
    added: np.ndarray
    remainder: Remainder
    # Whether the mediators outside the model are assumed not to act on the hazard, though the exposure moves them.
    sparse: bool = False

    @property
    def indices(self) -> np.ndarray:
        return np.concatenate([self.candidates, self.added])

    def columns(self, mediators: Standardised) -> np.ndarray:
        """The members, and last the remainder if there is one."""
        return np.hstack([mediators.take(self.indices), self.remainder.values(mediators, self.added)])


def first_members(
    risk_sets: RiskSets, exposure: np.ndarray, mediators: Standardised, covariates: np.ndarray, p_alpha: np.ndarray
) -> Members:
    order = np.argsort(p_alpha, kind="stable")
    notable = notable_alphas(p_alpha).sum()
    # The remainder of so few would be nearly one of them, and hide its beta.
    wanted = len(order) if len(order) - notable <= _FEWEST_FOR_REMAINDER else notable
    count = min(wanted, risk_sets.event.sum() // _EVENTS_A_CANDIDATE, _MOST_CANDIDATES)
    fixed = np.column_stack([exposure, covariates])
    while count and not fit_cox(risk_sets, np.hstack([fixed, mediators.take(order[:count])])).converged:
        count //= 2
    in_model = np.hstack([covariates, mediators.take(order[:count])])
    return Members(order[:count], order[:0], fit_remainder(mediators, exposure, in_model, order[count:]))


class Additions:
    """One Newton step for each mediator, were it added to a fitted model.

    The information is that of the Poisson form of the likelihood, which is slightly too large, and cheap.
    """

    def __init__(self, risk_sets: RiskSets, eta: np.ndarray, in_model: np.ndarray) -> None:
        self._residuals = risk_sets.residuals(eta)
        self._roots = np.sqrt(np.maximum(risk_sets.event - self._residuals, 0))[:, None]
        columns = np.column_stack([np.ones(len(eta)), in_model]) * self._roots
        # Through the cross products, since a decomposition of the columns themselves takes four times as long.
        squares, directions = np.linalg.eigh(columns.T @ columns)
        kept = squares > 1e-12 * squares[-1]
        self._basis = columns @ (directions[:, kept] / np.sqrt(squares[kept]))

    def betas(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        weighted = columns * self._roots
        explained = self._basis.T @ weighted
        information = np.einsum("ik,ik->k", weighted, weighted) - np.einsum("jk,jk->k", explained, explained)
        information = np.where(information > 1e-6, information, np.inf)
        return self._residuals @ columns / information, np.where(information < np.inf, information**-0.5, np.inf)

    def all_betas(self, mediators: Standardised) -> tuple[np.ndarray, np.ndarray]:
        return mediators.pairs(self.betas)


def bar_for_moved(p_alpha: np.ndarray) -> float:
    """Leaving out a mediator that the exposure moves biases gamma, so it needs less evidence than another."""
    return max(2 * np.log(max(notable_alphas(p_alpha).sum(), 1)) - 1, _PROMISING_SCORE)


def revise(
    risk_sets: RiskSets,
    members: Members,
    mediators: Standardised,
    fixed: np.ndarray,
    offset: np.ndarray,
    p_alpha: np.ndarray,
) -> Members:
    """Add, one at a time, strong predictors and likely mediators; then drop the added ones that lost their place.

    A strong predictor without an alpha is no mediator, but leaving it out shrinks every other coefficient.
    """
    rest = members.remainder.values(mediators, members.added)
    fixed = np.hstack([fixed, rest, mediators.take(members.candidates)])
    added = members.added.tolist()
    columns = np.hstack([fixed, mediators.take(added)])
    fit = fit_cox(risk_sets, columns, offset)
    if not fit.converged or mediators.count == 0:
        return members
    betas, errors = Additions(risk_sets, columns @ fit.coefficients + offset, columns).all_betas(mediators)
    scores, p_beta = (betas / errors) ** 2, two_sided_p(betas, errors)
    p_beta[members.indices] = two_sided_p(fit.coefficients, fit.errors)[fixed.shape[1] - len(members.candidates) :]
    strong = 2 * np.log(mediators.count) + 3
    needed = np.where(promise(p_alpha, p_beta) < _PROMISING_FDR, _PROMISING_SCORE, max(strong, _PROMISING_SCORE))
    if members.sparse:
        moved = notable_alphas(p_alpha)
        needed[moved] = np.minimum(needed[moved], bar_for_moved(p_alpha))
    scores[members.indices] = 0
    shortlist = np.argsort(-scores / needed, kind="stable")[:_SHORTLIST]
    shortlist = shortlist[scores[shortlist] > 0]
    trials = mediators.take(shortlist)
    while len(shortlist) and columns.shape[1] < risk_sets.event.sum() / _EVENTS_A_TERM:
        betas, errors = Additions(risk_sets, columns @ fit.coefficients + offset, columns).betas(trials)
        scores = (betas / errors) ** 2
        best = int(np.argmax(np.where(scores > needed[shortlist], scores, 0)))
        if scores[best] <= needed[shortlist[best]]:
            break
        wider = np.column_stack([columns, trials[:, best]])
        if (wider_fit := fit_cox(risk_sets, wider, offset, np.append(fit.coefficients, 0))).converged:
            columns, fit, added = wider, wider_fit, [*added, shortlist[best]]
        shortlist, trials = np.delete(shortlist, best), np.delete(trials, best, axis=1)
    while added:
        # Half of the bar for entry, so that a borderline mediator does not come and go.
        margins = (fit.coefficients / fit.errors)[fixed.shape[1] :] ** 2 / needed[added]
        if margins.min() > 0.5:
            break
        place = fixed.shape[1] + int(margins.argmin())
        del added[place - fixed.shape[1]]
        columns = np.delete(columns, place, axis=1)
        fit = fit_cox(risk_sets, columns, offset, np.delete(fit.coefficients, place))
    return replace(members, added=np.sort(np.array(added, dtype=int)))
