"""Check a table and turn it into a `Sample`, in an order that does not depend on the table's own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.limits import MIN_EVENTS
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
    # The mediators in the sample, and the others with the reason for leaving each out.
    mediators: list[str]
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
    mediators = np.array([_numbers(table[name]) for name in names])

    rows = np.lexsort([*mediators, *covariates.T, exposure, ~event, time])
    time, event, exposure, covariates = time[rows], event[rows], exposure[rows], covariates[rows]
    mediators = np.ascontiguousarray(mediators[:, rows].T)
    excluded = reasons_to_exclude(
        mediators, names, event, np.column_stack([covariates, exposure]), [*covariate_names, roles.exposure]
    )
    kept = np.array([name not in excluded for name in names])
    sample = Sample(time, event, exposure, covariates, mediators[:, kept])
    return Prepared(sample, rows, [name for name in names if name not in excluded], excluded, notes)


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
