"""Checks of a fitted model: the rows, events for each term, separation and proportional hazards."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.mediation.intake.prepare import Prepared
from damagepath.mediation.intake.roles import Roles
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.proportional import trend_scores
from damagepath.mediation.sample import Estimate
from damagepath.mediation.settings import Settings
from damagepath.stats.linear import standardise, two_sided_p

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
    risk_sets = sample.risk_sets(settings.ties)
    checks = [*_doubts(prepared, roles), _enough_events(int(sample.event.sum()), estimate.terms, roles.event)]
    checks += _separation(risk_sets, prepared, roles.exposure, estimate.converged)
    if estimate.converged:
        tested = np.flatnonzero(estimate.selected)
        if len(tested) > sample.event.sum() / 6:  # survHIMA selects more than an unpenalised model could hold
            tested = np.flatnonzero(estimate.p_adjusted < settings.level)
        columns = np.column_stack([sample.exposure, sample.mediators[:, tested], sample.hazard_covariates])
        names = [roles.exposure, *(prepared.mediators[k] for k in tested)]
        covariates = [name for k, name in enumerate(prepared.covariates) if k not in sample.idle]
        checks += _proportional_hazards(risk_sets, estimate.risk, columns, names, covariates, settings.any_table)
    return pd.DataFrame(checks)


def _doubts(prepared: Prepared, roles: Roles) -> list[Check]:
    checks = []
    if prepared.doubtful_event:
        note = (
            f"Column '{roles.event}' is named like a flag for censoring, but 1 was taken for an event. If 1 means "
            "censored, every result is wrong: give --event-value 0 (event_value in Python). If not, --event-value 1 "
            "ends this warning."
        )
        checks.append(Check("event coding", roles.event, np.nan, np.nan, False, note))
    if groups := sorted(sorted(rows) for rows in map(np.ndarray.tolist, prepared.repeats)):
        surplus = sum(len(rows) - 1 for rows in groups)
        note = (
            f"{surplus:,} rows repeat another row's mediators, as do the data rows "
            f"{listed((' and '.join(map(str, rows[:4])) for rows in groups), 3)}. Each counts as a subject of its own, "
            "so intervals are too narrow. Keep one row for each subject."
        )
        checks.append(Check("repeated subjects", "", surplus, np.nan, False, note))
    return checks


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


def _proportional_hazards(
    risk_sets: RiskSets, risk: np.ndarray, columns: np.ndarray, names: list[str], covariates: list[str], strata: bool
) -> list[Check]:
    """The exposure is judged alone, and the others together by Bonferroni's rule, each at half of the level.

    The `columns` are those of `names`, and then the covariates. They are tested too where `strata` can be asked for.
    """
    columns = standardise(columns)
    fit = fit_cox(risk_sets, columns, risk)
    if not fit.converged:
        return []
    tested, checks = names + covariates * strata, []
    scores = trend_scores(risk_sets, risk + columns @ fit.coefficients, columns)[: len(tested)]
    for k, (name, score, p) in enumerate(zip(tested, scores, two_sided_p(scores, np.ones(1)), strict=True)):
        passed = bool(p * (len(tested) - 1 if k else 1) >= _LEVEL / 2)
        note = (
            f"Hazards are not proportional for '{name}': its log hazard ratio {'rises' if score > 0 else 'falls'} "
            f"with time (p = {p:.2g}). "
        )
        if k >= len(names):
            note += "Give its column, in groups if it is a measurement, as --strata (strata in Python)."
        else:
            note += "Read its effect as an average over the follow-up."
            note += " If groups such as centres differ in their course, give them as --strata." * strata
        if np.isfinite(score):
            checks.append(Check("proportional hazards", name, score, p, passed, "" if passed else note))
    return checks
