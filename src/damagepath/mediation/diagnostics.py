"""Checks of a fitted model: proportional hazards, events for each term, and separation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.mediation.intake.prepare import Prepared
from damagepath.mediation.intake.roles import Roles
from damagepath.mediation.linear import standardise, two_sided_p
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.sample import Estimate
from damagepath.mediation.settings import Settings

_EVENTS_A_TERM = 10
_LEVEL = 0.05


@dataclass(frozen=True)
class Check:
    check: str
    column: str
    value: float
    p: float
    passed: bool
    note: str


def diagnose(prepared: Prepared, estimate: Estimate, roles: Roles, settings: Settings) -> pd.DataFrame:
    """A row for each check. One that is not passed has a note that names its column."""
    sample = prepared.sample
    risk_sets = RiskSets(sample.time, sample.event, settings.ties)
    checks = [_enough_events(int(sample.event.sum()), estimate.terms, roles.event)]
    checks += _separation(risk_sets, prepared, roles.exposure, estimate.converged)
    if estimate.converged:
        tested = np.flatnonzero(estimate.selected)
        if len(tested) > sample.event.sum() / 6:  # survHIMA selects more than an unpenalised model could hold
            tested = np.flatnonzero(estimate.p_adjusted < settings.level)
        columns = standardise(np.column_stack([sample.exposure, sample.mediators[:, tested]]))
        names = [roles.exposure, *(prepared.mediators[k] for k in tested)]
        checks += _proportional_hazards(risk_sets, estimate.risk, columns, names)
    return pd.DataFrame(checks)


def _enough_events(events: int, terms: int, column: str) -> Check:
    passed = events >= _EVENTS_A_TERM * terms
    note = (
        f"Column '{column}' has {events:,} events for {terms} terms, under {_EVENTS_A_TERM} each. Estimates may be "
        "too large and intervals too narrow."
    )
    return Check("events a term", column, events / max(terms, 1), np.nan, passed, "" if passed else note)


def _separation(risk_sets: RiskSets, prepared: Prepared, exposure: str, converged: bool) -> list[Check]:
    sample = prepared.sample
    names = [exposure, *(name for k, name in enumerate(prepared.covariates) if k not in sample.idle)]
    columns = standardise(np.column_stack([sample.exposure, sample.hazard_covariates]))
    notes = {
        names[k]: f"Column '{names[k]}' separates the events from the other rows, so its coefficient has no finite "
        "value. Merge its levels, or leave it out."
        for k in np.flatnonzero(risk_sets.separating(columns))
    }
    if not notes and not converged and not (fit := fit_cox(risk_sets, columns)).converged:
        sizes = np.abs(fit.coefficients)
        together = [names[k] for k in np.flatnonzero(sizes > sizes.max() / 5)]
        notes[listed(together)] = (
            f"The columns {listed(map(repr, together))} together separate the events from the other rows. "
            "Merge rare levels, or leave a column out."
        )
    notes |= {
        name: f"The mediator '{name}' {reason}, and is left out. Check that it is not a copy of the outcome."
        for name, reason in prepared.excluded.items()
        if reason.startswith("separates")
    }
    failed = [Check("separation", name, np.nan, np.nan, False, note) for name, note in notes.items()]
    return failed or [Check("separation", "", np.nan, np.nan, True, "")]


def _proportional_hazards(risk_sets: RiskSets, risk: np.ndarray, columns: np.ndarray, names: list[str]) -> list[Check]:
    """Grambsch and Therneau's test for a trend of the scaled Schoenfeld residuals in the rank of time.

    The exposure is judged alone, and the mediators together by Bonferroni's rule, each at half of the level.
    """
    fit = fit_cox(risk_sets, columns, risk)
    ranks = pd.Series(risk_sets.time[risk_sets.event]).rank().to_numpy()
    ranks = ranks - ranks.mean()
    if not fit.converged or not ranks.any():
        return []
    trend = ranks @ risk_sets.schoenfeld(risk + columns @ fit.coefficients, columns) @ fit.covariance
    scores = trend / np.sqrt(fit.covariance.diagonal() * np.mean(ranks**2))
    checks = []
    for k, (name, score, p) in enumerate(zip(names, scores, two_sided_p(scores, np.ones(1)), strict=True)):
        passed = bool(p * (len(names) - 1 if k else 1) >= _LEVEL / 2)
        note = (
            f"Hazards are not proportional for '{name}': its log hazard ratio {'rises' if score > 0 else 'falls'} "
            f"with time (p = {p:.2g}). Read its effect as an average over the follow-up."
        )
        checks.append(Check("proportional hazards", name, score, p, passed, "" if passed else note))
    return checks
