"""Rows that are no subjects, or the same subject again."""

import re

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.mediation.intake.columns import parse
from damagepath.mediation.intake.roles import Roles

_SUMMARY = re.compile(r"(?i)\s*(grand |column )?(totals?|sums?|means?|averages?|medians?|sd|n|count)\s*:?\s*")
_LAST_ROWS, _COLUMNS_TRIED = 4, 50
# Rows are one subject's if they agree in all mediators, and have so many values that no other row has.
_OWN_VALUES = 3


def refuse_other_rows(table: pd.DataFrame, roles: Roles) -> None:
    """A row of units under the header, or one of totals at the end."""
    if len(table) <= 2 * _LAST_ROWS:
        return
    used = table[[roles.time, roles.event, roles.exposure, *roles.covariates, *roles.mediators[:_COLUMNS_TRIED]]]
    texts = {name: column for name, column in used.items() if pd.api.types.is_string_dtype(column.dtype)}
    units = [
        column.iloc[0]
        for column in texts.values()
        if isinstance(column.iloc[0], str) and np.isnan(parse(column[:1]))[0] and _all_numbers(column[1:])
    ]
    if len(units) > 1 or (units and pd.isna(used.iloc[0]).mean() > 0.5):
        raise DamagepathError(
            f"Data row 1 looks like a row of units or labels ({listed(map(repr, units), 3)}), not a subject. Delete it."
        )
    event, first_columns = table[roles.event], table.iloc[:, :_COLUMNS_TRIED]
    for place in range(len(table) - _LAST_ROWS, len(table)):
        if (event[:-_LAST_ROWS] == event.iloc[place]).any():
            continue
        labels = [cell for cell in first_columns.iloc[place] if isinstance(cell, str) and _SUMMARY.fullmatch(cell)]
        flags = parse(event[: place + 1])
        if labels or (flags[-1] > 2 and flags[-1] == np.nansum(flags[:-1])):
            raise DamagepathError(
                f"Data row {place + 1} looks like a row of totals or averages"
                f"{f' ({labels[0]!r})' if labels else ''}, not a subject. Delete it."
            )


def _all_numbers(column: pd.Series) -> bool:
    return column.notna().any() and not np.isnan(parse(column.dropna())).any()


def repeated_rows(mediators: np.ndarray, others: np.ndarray) -> list[np.ndarray]:
    """Groups of rows with the same mediators, where chance cannot explain that. `others` are further columns."""
    tried = np.unique(np.linspace(0, mediators.shape[1] - 1, _COLUMNS_TRIED).astype(int))
    _, group, sizes = np.unique(mediators[:, tried], axis=0, return_inverse=True, return_counts=True)
    group = group.ravel()
    if sizes.max() == 1 or len(sizes) == 1:  # constant mediators tell no subjects apart
        return []
    own = np.zeros(len(group))
    for column in np.hstack([mediators[:, tried], others]).T:
        _, value, uses = np.unique(column, return_inverse=True, return_counts=True)
        alike = pd.Series(value).groupby(group).transform("nunique").to_numpy() == 1
        own += alike & (uses[value] == sizes[group])
    rows = pd.Series(np.flatnonzero((sizes[group] > 1) & (own >= _OWN_VALUES)))
    return [found.to_numpy() for _, found in rows.groupby(group[rows])]
