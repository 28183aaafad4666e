"""A table of the reads of each design in each library, which stands in for the read files."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.files.subjects import read_matrix
from damagepath.files.textfiles import ROW_NAMES, check_decoded
from damagepath.sources.count_columns import library_columns, named_columns, no_libraries

# The rows that counting programs add for reads of no design.
_NO_DESIGN = (
    r"(?i)\*|__\w+|N_(unmapped|multimapping|noFeature|ambiguous)|(grand )?total|sum|unmapped|unassigned|\(blank\)"
)
# Some programs leave out designs without a read. With more absent than this, the table is likelier another pool's.
_MOST_ABSENT = 0.1


def read_counts(path: Path, designs: pd.DataFrame, libraries: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
    """A row for each distinct design and a column for each library; and notes on whatever was left out.

    Without `libraries`, every column of counts is one.
    """
    known, notes = {*designs["oligo"], *designs["sequence"]}, list[str]()
    lengths = designs["sequence"].str.len().set_axis(designs["oligo"])
    table = read_matrix(
        path, libraries, lambda cell: bool({cell, cell.upper()} & known or re.fullmatch(_NO_DESIGN, cell))
    )
    if isinstance(table.columns, pd.RangeIndex):
        table = named_columns(path, table, libraries, lengths)
    _check_orientation(path, table, libraries)
    names, label = _design_names(path, table, designs, libraries)
    others = table.drop(columns=[name for name in (label, ROW_NAMES, "unnamed_1") if name in table])
    numbers = others.apply(pd.to_numeric, errors="coerce").astype(float)
    rows, of_rows = _rows_of_designs(path, names, designs["oligo"], numbers)
    annotation = no_libraries(numbers[rows], others[rows].isna(), lengths[names[rows]].to_numpy())
    numeric = [name for name in others if name not in annotation]
    columns = (
        library_columns(path, list(others), annotation, libraries)
        if libraries
        else dict(zip(numeric, numeric, strict=True))
    )
    if not columns:
        raise DamagepathError(f"{path}: no column holds counts. Give a column of read counts for each library.")
    check_decoded(path, columns)
    if unused := [name for name in numeric if name not in columns.values()]:
        notes.append(f"Columns of the count table that the sample sheet does not name are left out: {listed(unused)}.")
    if unused := [name for name in annotation if name not in columns.values() and others[name].dtype.kind != "O"]:
        notes.append(
            f"Columns of the count table that are empty, or are taken for annotation or totals: {listed(unused)}."
        )
    # A pivot table leaves a count of 0 blank, and its totals show that nothing is missing.
    sums = numbers[numeric][rows].sum(axis="columns")
    if any((numbers[name][rows].fillna(0) == sums).all() for name in annotation):
        others = others.fillna(0)
    counts = pd.DataFrame({name: _whole(path, others[own][rows], names[rows]) for name, own in columns.items()})
    # Twins count under their first name, as their reads do.
    first = designs["duplicate_of"].fillna(designs["oligo"]).set_axis(designs["oligo"])
    return counts.groupby(first[names[rows]].to_numpy()).sum().reindex(first.unique(), fill_value=0), notes + of_rows


def _check_orientation(path: Path, table: pd.DataFrame, libraries: Sequence[str]) -> None:
    if libraries and not set(libraries) & set(table) and any(table[name].isin(libraries).any() for name in table):
        raise DamagepathError(
            f"{path}: the libraries are in rows. Give a row for each design, and a column for each library."
        )


def _design_names(
    path: Path, table: pd.DataFrame, designs: pd.DataFrame, libraries: Sequence[str]
) -> tuple[pd.Series, str]:
    """Each row's design, from the column that holds their names or else their sequences; and that column."""
    by_sequence = dict(zip(designs["sequence"][::-1], designs["oligo"][::-1], strict=True))
    candidates = {
        name: table[name].map(_as_name).map(lambda text: by_sequence.get(text.upper(), text))
        for name in table.columns
        if name not in libraries and (name == table.columns[0] or table[name].dtype.kind == "O")
    }
    if not candidates:
        raise DamagepathError(f"{path}: no column names the designs. Put their names in the first column.")
    # Row numbers would match designs that are numbered, so a column with a header of its own comes first.
    matches = {name: column.isin(designs["oligo"]).mean() for name, column in candidates.items()}
    best = max(
        candidates, key=lambda name: (matches[name] > 0.5 and name not in (ROW_NAMES, "unnamed_1"), matches[name])
    )
    check_decoded(path, candidates[best])
    return candidates[best], best


def _as_name(value: object) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.0f}" if isinstance(value, float) and value.is_integer() else str(value)


def _rows_of_designs(
    path: Path, names: pd.Series, designs: pd.Series, numbers: pd.DataFrame
) -> tuple[pd.Series, list[str]]:
    known, counts = names.isin(designs), numbers.loc[:, numbers.sum() > 0]
    # A spreadsheet names its row of totals in its own language.
    totals = (counts == counts[known].sum()).any(axis="columns") & (known.sum() > 1)
    summaries = ~known & (names.str.fullmatch(_NO_DESIGN) | totals)
    if (foreign := ~known & ~summaries).any():
        shortened = set(names[foreign]) <= set(designs.str.lstrip("0").replace("", "0"))
        raise DamagepathError(
            f"{path}: {foreign.sum():,} of {len(names):,} rows are not in the design file "
            f"({listed(map(repr, names[foreign]), 3)}), whose names are like {listed(map(repr, designs[:2]))}. "
            + ("A spreadsheet may have dropped their leading zeros. " * shortened)
            + "Check that both files are of the same pool, and use the same names in both."
        )
    if (repeated := names[known].duplicated()).any():
        raise DamagepathError(f"{path}: more than one row for {listed(names[known][repeated].unique())}. Keep one.")
    absent = designs[~designs.isin(names)]
    if len(absent) > _MOST_ABSENT * len(designs):
        raise DamagepathError(
            f"{path}: {len(absent):,} of the {len(designs):,} designs have no row ({listed(absent, 3)}). Check that "
            "both files are of the same pool. If so, give those designs rows of 0, or take them out of the design file."
        )
    notes = []
    if len(absent):
        notes.append(f"Designs without a row in the count table count as having no reads: {listed(absent)}.")
    if summaries.any():
        notes.append(f"Rows of the count table that are no designs are left out: {listed(names[summaries])}.")
    return known, notes


def _whole(path: Path, column: pd.Series, names: pd.Series) -> np.ndarray:
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    for bad, what, mend in (
        (column.isna().to_numpy(), "an empty cell", "Write 0 for a design without reads."),
        (~np.isfinite(values), "a value that is no number", "Give whole numbers, without thousands separators."),
        (values < 0, "a negative count", "Give the reads as they were counted."),
        (
            np.nan_to_num(values, posinf=0, neginf=0) % 1 != 0,
            "a fractional count",
            "Give reads, not normalised values, and write no thousands separators.",
        ),
    ):
        if bad.any():
            first = int(np.argmax(bad))
            value = "" if pd.isna(column.iloc[first]) else f" ({column.iloc[first]})"
            raise DamagepathError(
                f"{path}: library '{column.name}' has {what}{value} for the design '{names.iloc[first]}'. {mend}"
            )
    return values.astype(np.int64)
