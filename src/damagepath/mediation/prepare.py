"""Check a table and turn it into a `Sample`, in an order that does not depend on the table's own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.limits import MIN_EVENTS
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.cox import RiskSets
from damagepath.mediation.eligibility import reasons_to_exclude
from damagepath.mediation.linear import dependent_columns
from damagepath.mediation.roles import Roles, natural_order
from damagepath.mediation.sample import Sample

_MOST_LEVELS = 50
_TRUTH_VALUES = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}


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


def prepare(table: pd.DataFrame, roles: Roles) -> Prepared:
    if table.empty:
        raise DamagepathError("The table has no rows. Give one row for each subject.")
    notes: list[str] = []
    time = _numbers(table[roles.time])
    _refuse(table[roles.time], time < 0, "negative times", "Count time from the start of follow-up.")
    event = _events(table[roles.event])
    exposure = _exposure(table[roles.exposure], notes)
    covariates, covariate_names = _covariates(table, roles, notes)
    _check_independent(np.column_stack([covariates, exposure]), [*covariate_names, roles.exposure])
    if event.sum() < max(MIN_EVENTS, 2 * len(covariate_names)):
        raise DamagepathError(
            f"Too few events: column '{roles.event}' has {event.sum()}, and the model needs {MIN_EVENTS}, or two "
            "for each covariate if that is more. Add subjects or follow-up, or check that 1 marks an event."
        )
    names = sorted(roles.mediators, key=natural_order)
    mediators = _matrix(table, names)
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
    return Prepared(sample, rows, [names[k] for k in kept], covariate_names, excluded, notes)


def _matrix(table: pd.DataFrame, names: list[str]) -> np.ndarray:
    """The one copy of the mediators, with each column contiguous."""
    place = {name: k for k, name in enumerate(table.columns)}
    places, kinds = np.array([place[name] for name in names]), table.dtypes.to_numpy()
    matrix = np.empty((len(table), len(names)), order="F")
    for block in column_blocks(*matrix.shape):
        plain = all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in set(kinds[places[block]]))
        if plain:
            matrix[:, block] = table.iloc[:, places[block]].to_numpy(dtype=float)
        if not plain or not np.isfinite(matrix[:, block]).all():
            matrix[:, block] = np.transpose([_numbers(table.iloc[:, k]) for k in places[block]])
    return matrix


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
                        f"The level '{level}' of '{name}' has {rows.sum():,} rows and no event, so its hazard is "
                        "estimated as 0. Those rows inform the alphas, but not the betas or the direct effect."
                    )
    if not aside.any():
        return time, ()
    return np.where(aside, -1.0, time), tuple(dependent_columns(covariates[~aside]))


def _refuse(column: pd.Series, bad: np.ndarray, what: str, mend: str) -> None:
    if bad.any():
        first = int(np.argmax(bad))
        value = "" if pd.isna(column.iloc[first]) else f" ('{column.iloc[first]}')"
        raise DamagepathError(
            f"Column '{column.name}' has {what} in {bad.sum():,} of {len(bad):,} rows, first in data row "
            f"{first + 1}{value}. {mend}"
        )


def _check_complete(column: pd.Series) -> None:
    _refuse(column, column.isna().to_numpy(), "missing values", "Fill them in or remove those rows.")


def _parse(column: pd.Series) -> np.ndarray:
    """Floats, with NaN where a value is no number."""
    _check_complete(column)
    if column.dtype.kind in "mM":
        raise DamagepathError(f"Column '{column.name}' holds dates or durations. Give numbers, such as days.")
    values = column if column.dtype.kind in "biuf" else pd.to_numeric(column.astype(object), errors="coerce")
    return values.to_numpy(dtype=float)


def _numbers(column: pd.Series) -> np.ndarray:
    values = _parse(column)
    _refuse(column, ~np.isfinite(values), "values that are not finite numbers", "Correct them.")
    return values


def _events(column: pd.Series) -> np.ndarray:
    words = column.astype(str).str.strip().str.lower().map(_TRUTH_VALUES).to_numpy(dtype=float)
    values = np.where(np.isnan(words), _parse(column), words)
    _refuse(column, ~np.isin(values, (0, 1)), "values that are not binary", "Code an event as 1 and censoring as 0.")
    return values == 1


def _levels(column: pd.Series) -> list[object]:
    """The values of a factor, with the reference first."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return list(column.cat.remove_unused_categories().cat.categories)
    return sorted(column.unique(), key=lambda level: natural_order(str(level)))


def _is_factor(column: pd.Series) -> bool:
    """Text throughout. Numbers with a stray word among them are a mistake, and not a factor."""
    return isinstance(column.dtype, pd.CategoricalDtype) or bool(np.isnan(_parse(column)).all())


def _exposure(column: pd.Series, notes: list[str]) -> np.ndarray:
    _check_complete(column)
    if not _is_factor(column):
        return _numbers(column)
    levels = _levels(column)
    if len(levels) != 2:
        raise DamagepathError(
            f"The exposure '{column.name}' has the levels {listed(levels)}. Give numbers, or exactly two levels."
        )
    notes.append(f"The exposure '{column.name}' is coded 0 for '{levels[0]}' and 1 for '{levels[1]}'.")
    return (column == levels[1]).to_numpy(dtype=float)


def _covariates(table: pd.DataFrame, roles: Roles, notes: list[str]) -> tuple[np.ndarray, list[str]]:
    columns, names = [], []
    for name in sorted(roles.covariates, key=natural_order):
        column = table[name]
        _check_complete(column)
        if name not in roles.categorical and not _is_factor(column):
            columns.append(_numbers(column))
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
