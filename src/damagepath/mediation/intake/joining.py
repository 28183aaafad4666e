"""Mediators from a table of their own, with subjects in its rows or in its columns."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import count

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, UsageError, listed, suggestion
from damagepath.files.labelled import Unusable
from damagepath.files.textfiles import loosely
from damagepath.mediation.intake.coding import shown
from damagepath.mediation.intake.columns import PLACE
from damagepath.mediation.intake.roles import Columns, match_names


def join_mediators(
    table: pd.DataFrame, matrix: pd.DataFrame, identifier: str, mediators: Columns, notes: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The subjects that both have, and the names of the mediators. The matrix is copied only if it must be."""
    subjects = _identifiers(table, identifier)
    if subjects is None:
        raise UsageError(f"No column matches '{identifier}', given as id. {suggestion(identifier, table.columns)}")
    if len(subjects) and isinstance(subjects[0], Unusable):
        raise DamagepathError(f"Column '{identifier}' holds {subjects[0].holds}. Name the subjects by numbers or text.")
    if (blank := pd.isna(subjects)).any():
        raise DamagepathError(f"Column '{identifier}' is empty in data row {np.argmax(blank) + 1}. Name each subject.")
    key, theirs, matrix = _oriented(matrix, identifier, _texts(subjects), notes)
    if key is not str:
        notes.append("Subjects are matched without regard to case, punctuation, leading zeros or R's leading X.")
    ours = _texts(subjects)
    for where, names in (("table", ours), ("mediator table", theirs)):
        if (repeated := pd.Index(map(key, names)).duplicated()).any():
            raise DamagepathError(f"The {where} has the subjects {listed(np.array(names)[repeated])} twice. Keep one.")
    rows = pd.Index(map(key, ours)).get_indexer(list(map(key, theirs)))
    for lone, where, other in (
        (np.delete(ours, rows[rows >= 0]), "table", "mediator table"),
        (np.array(theirs)[rows < 0], "mediator table", "table"),
    ):
        if len(lone):
            notes.append(f"Left out: {len(lone):,} subjects of the {where} that the {other} lacks ({listed(lone)}).")
    names = match_names("mediators", "*" if mediators is None else mediators, list(matrix.columns))
    if shared := set(names) & set(table.columns):
        raise UsageError(
            f"Both tables have the columns {listed(sorted(shared))}. Rename them, or narrow the mediators."
        )
    if len(names) < matrix.shape[1]:
        matrix = matrix.loc[:, matrix.columns.isin(names)]
    matrix = (matrix if (rows >= 0).all() else matrix[rows >= 0]).copy(deep=False)
    table = table.reset_index(drop=True).rename_axis(PLACE).iloc[rows[rows >= 0]]
    matrix.index = table.index
    # Inserted, since joining would copy the matrix.
    with warnings.catch_warnings(action="ignore", category=pd.errors.PerformanceWarning):
        for place, name in enumerate(table.columns):
            matrix.insert(matrix.shape[1], name, table.iloc[:, place], allow_duplicates=True)
    return matrix, names


def _identifiers(table: pd.DataFrame, identifier: str) -> np.ndarray | None:
    for name in sorted(table.columns, key=lambda name: name != identifier):
        if str(name).lower() == identifier.lower():
            return table[name].to_numpy()
    return table.index.to_numpy() if table.index.name == identifier else None


def _texts(values: Iterable[object]) -> list[str]:
    return [
        f"{value:.0f}" if isinstance(value, float) and value.is_integer() else shown(value).strip() for value in values
    ]


def _oriented(
    matrix: pd.DataFrame, identifier: str, subjects: list[str], notes: list[str]
) -> tuple[Callable[[str], str], list[str], pd.DataFrame]:
    """How names are compared, the matrix's subjects, and its numbers with a row for each of them."""
    matrix = matrix.copy(deep=False)
    matrix.columns = _texts(matrix.columns)
    label = next((name for name in matrix.columns if name.lower() == identifier.lower()), None)
    # Row numbers are no names, and would match any subjects that are numbered.
    unnamed = isinstance(matrix.index, pd.RangeIndex) and matrix.index.name is None
    if label is None and unnamed:
        label = matrix.columns[0] if matrix.iloc[:, 0].dtype.kind != "f" else None
    if label is not None:
        matrix.index = matrix.pop(label)
    down = [] if unnamed and label is None else _texts(matrix.index)
    across = list(matrix.columns)
    for key in (str, loosely):
        known = set(map(key, subjects))
        in_rows, in_columns = (sum(key(name) in known for name in names) for names in (down, across))
        if in_rows and in_columns and min(in_rows, in_columns) > max(in_rows, in_columns) / 2:
            raise DamagepathError(
                "Both the rows and the columns of the mediator table are named like the subjects, so either could be "
                "them. Give the mediators names that are not numbers."
            )
        if in_rows > in_columns:
            return key, down, matrix
        if in_columns and down:
            # Columns such as a gene's symbol describe the mediators, and are no subjects.
            for name in [name for name, kind in matrix.dtypes.items() if kind.kind == "O" and key(name) not in known]:
                del matrix[name]
            turned = matrix.T
            turned.columns = _told_apart(down, notes)
            return key, list(matrix.columns), turned
    raise DamagepathError(
        f"No subject of '{identifier}' ({listed(subjects, 3)}) is in the mediator table, whose rows are "
        f"{listed(down, 3) or 'unnamed'} and whose columns are {listed(across, 3)}. Use the same names in both."
    )


def _told_apart(names: list[str], notes: list[str]) -> list[str]:
    """Several probes or transcripts often share a gene's name."""
    uses, taken, distinct = Counter(names), set(names), list(names)
    for place in (place for place, name in enumerate(names) if uses[name] > 1):
        distinct[place] = next(new for k in count(1) if (new := f"{names[place]} ({k})") not in taken)
        taken.add(distinct[place])
    if repeated := [name for name, times in uses.items() if times > 1]:
        notes.append(f"Several rows of the mediator table are named {listed(repeated)}. They are numbered in order.")
    return distinct
