"""Check a table and turn it into a `Sample`, in an order that does not depend on the table's own."""

import shlex
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, UsageError, listed
from damagepath.limits import MIN_EVENTS
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.intake.coding import Coding, Value, comparable, event_flags, shown, suspect_codes
from damagepath.mediation.intake.columns import complete_rows, numbers, parse, refuse
from damagepath.mediation.intake.eligibility import reasons_to_exclude
from damagepath.mediation.intake.roles import Roles, natural_order
from damagepath.mediation.linear import dependent_columns
from damagepath.mediation.models.cox import RiskSets
from damagepath.mediation.sample import Sample

_MOST_LEVELS = 50
_PLAIN = Coding()


@dataclass(frozen=True)
class Prepared:
    sample: Sample
    # The table's row behind each row of the sample.
    rows: np.ndarray
    # The names of the sample's columns, and the other mediators with the reason for leaving each out.
    mediators: list[str]
    covariates: list[str]
    excluded: dict[str, str]
    notes: list[str]
    # The time, event and exposure of each row that is used, as the table has them.
    subjects: pd.DataFrame


def prepare(table: pd.DataFrame, roles: Roles, coding: Coding = _PLAIN) -> Prepared:
    if table.empty:
        raise DamagepathError("The table has no rows. Give one row for each subject.")
    notes: list[str] = []
    names = sorted(roles.mediators, key=natural_order)
    table, mediators, complete = complete_rows(table, roles, names, coding, notes)
    time = numbers(table[roles.time])
    refuse(table[roles.time], time < 0, "negative times", "Count time from the start of follow-up.")
    event = event_flags(table[roles.event], coding.event_value, notes)
    exposure = _exposure(table[roles.exposure], coding.reference, notes)
    covariates, covariate_names = _covariates(table, roles, notes)
    _check_independent(np.column_stack([covariates, exposure]), [*covariate_names, roles.exposure])
    if event.sum() < max(MIN_EVENTS, 2 * len(covariate_names)):
        raise DamagepathError(
            f"Too few events: column '{roles.event}' has {event.sum()}, and the model needs {MIN_EVENTS}, or two "
            "for each covariate if that is more. Add subjects or follow-up, or check that 1 marks an event."
        )
    notes += suspect_codes(
        np.column_stack([time, exposure, covariates]), [roles.time, roles.exposure, *covariate_names]
    )
    notes += suspect_codes(mediators, names)
    groups = table[roles.exposure].astype(str).to_numpy() if _is_factor(table[roles.exposure]) else None
    given = numbers(table[roles.exposure]) if groups is None else groups
    subjects = pd.DataFrame({"time": time, "event": event, "exposure": given})
    time, idle = _set_aside_eventless(table, roles, time, event, covariates, notes)

    rows = _order([*covariates.T, exposure, ~event, time], mediators)
    time, event, exposure, covariates = time[rows], event[rows], exposure[rows], covariates[rows]
    for block in column_blocks(*mediators.shape):
        mediators[:, block] = mediators[rows, block]
    fixed, fixed_names = np.column_stack([covariates, exposure]), [*covariate_names, roles.exposure]
    excluded = reasons_to_exclude(mediators, names, RiskSets(time, event, "breslow"), fixed, fixed_names)
    kept = np.flatnonzero([name not in excluded for name in names])
    if excluded:
        for block in column_blocks(len(rows), len(kept)):
            mediators[:, block] = mediators[:, kept[block]]
    sample = Sample(time, event, exposure, covariates, mediators[:, : len(kept)], idle)
    return Prepared(sample, complete[rows], [names[k] for k in kept], covariate_names, excluded, notes, subjects)


def _order(keys: list[np.ndarray], mediators: np.ndarray) -> np.ndarray:
    """Rows by the keys, of which the last counts most. Only as many mediators as needed break the ties."""
    count = 0
    while True:
        columns = np.array([*mediators.T[mediators.shape[1] - count :], *keys])
        rows = np.lexsort(columns)
        if count == mediators.shape[1] or np.diff(columns[:, rows]).any(axis=0).all():
            return rows
        count = min(16 * count + 16, mediators.shape[1])


def _set_aside_eventless(
    table: pd.DataFrame, roles: Roles, time: np.ndarray, event: np.ndarray, covariates: np.ndarray, notes: list[str]
) -> tuple[np.ndarray, tuple[int, ...]]:
    """The times, and the covariates left idle, once rows in a level without events are at risk of none.

    That is the limit that the Cox fit tends to, as the level's coefficient falls without end.
    """
    aside = np.zeros(len(time), dtype=bool)
    for name in sorted(roles.covariates, key=natural_order):
        column = table[name]
        if name in roles.categorical or _is_factor(column) or column.nunique() == 2:
            for level in _levels(column):
                if not event[rows := (column == level).to_numpy(dtype=bool)].any():
                    aside |= rows
                    notes.append(
                        f"The level '{shown(level)}' of '{name}' has {rows.sum():,} rows and no event, so its "
                        "hazard is estimated as 0. Those rows inform the alphas, but not the betas or gamma."
                    )
    if not aside.any():
        return time, ()
    return np.where(aside, -1.0, time), tuple(dependent_columns(covariates[~aside]))


def _levels(column: pd.Series) -> list[object]:
    """The values of a factor, with the reference first."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return list(column.cat.remove_unused_categories().cat.categories)
    return sorted(column.unique(), key=lambda level: natural_order(str(level)))


def _is_factor(column: pd.Series) -> bool:
    """Text throughout. Numbers with a stray word among them are a mistake, and not a factor."""
    return isinstance(column.dtype, pd.CategoricalDtype) or bool(np.isnan(parse(column)).all())


def _exposure(column: pd.Series, reference: Value | None, notes: list[str]) -> np.ndarray:
    if reference is None and not _is_factor(column):
        return numbers(column)
    levels = _levels(column)
    if len(levels) != 2:
        others = " ".join(f"--missing {shlex.quote(f'{column.name}={shown(level)}')}" for level in levels[2:6])
        compare = f" To compare two groups, leave out the others, as with: {others} --drop-missing"
        raise DamagepathError(
            f"The exposure '{column.name}' has the levels {listed(map(shown, levels))}. Give numbers, or exactly two "
            f"levels.{compare if 2 < len(levels) <= 6 else ''}"
        )
    if reference is not None:
        if comparable(reference) not in map(comparable, levels):
            raise UsageError(
                f"The exposure '{column.name}' has no level '{reference}'. Choose from: {listed(map(shown, levels))}."
            )
        levels.sort(key=lambda level: (comparable(level) != comparable(reference), level != reference))
    notes.append(f"The exposure '{column.name}' is coded 0 for '{shown(levels[0])}' and 1 for '{shown(levels[1])}'.")
    return (column == levels[1]).to_numpy(dtype=float)


def _covariates(table: pd.DataFrame, roles: Roles, notes: list[str]) -> tuple[np.ndarray, list[str]]:
    columns, names = [], []
    for name in sorted(roles.covariates, key=natural_order):
        column = table[name]
        if name not in roles.categorical and not _is_factor(column):
            columns.append(numbers(column))
            names.append(name)
            continue
        levels = _levels(column)
        if not 2 <= len(levels) <= _MOST_LEVELS:
            raise DamagepathError(
                f"The categorical covariate '{name}' has {len(levels):,} level(s) ({listed(levels, 3)}), but "
                f"needs 2 to {_MOST_LEVELS}. Group its levels, or leave it out."
            )
        columns += [(column == level).to_numpy(dtype=float) for level in levels[1:]]
        names += [f"{name}={level}" for level in levels[1:]]
        notes.append(f"The covariate '{name}' is categorical, with {len(levels)} levels: {listed(levels)}.")
    return np.reshape(columns, (len(names), len(table))).T, names


def _check_independent(columns: np.ndarray, names: list[str]) -> None:
    for name, spread in zip(names, np.ptp(columns, axis=0), strict=True):
        if spread == 0:
            raise DamagepathError(f"Column '{name}' is constant, so it can have no effect. Use another column.")
    for k, others in dependent_columns(columns).items():
        raise DamagepathError(
            f"Column '{names[k]}' is collinear with {listed(repr(names[j]) for j in others)}. Leave one of them out."
        )
