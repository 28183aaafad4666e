"""A table's columns as numbers, and its rows without missing values."""

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.files.labelled import Unusable
from damagepath.files.textfiles import check_decoded
from damagepath.mediation.blocks import column_blocks
from damagepath.mediation.intake.coding import Coding, holds, one_spelling
from damagepath.mediation.intake.limits import BELOW_LIMIT, LowGaps, low_gaps, open_piles
from damagepath.mediation.intake.remedies import check_outcome_gaps, kept_by_imputing, remedy
from damagepath.mediation.intake.roles import Roles
from damagepath.parallel import ordered_map
from damagepath.progress import Progress

# The name of an index that has each row's place in the table as it was given, for messages.
PLACE = "place in the table"
_DATE = (
    r"\s*(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]?(\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}|\d\d?[A-Za-z]{3}\d{2,4})([ T].*)?"
)
_NO_DATES = "Give numbers, such as the days since follow-up began; a later start can be given as --entry."


def refuse(column: pd.Series, bad: np.ndarray, what: str, mend: str) -> None:
    if bad.any():
        first = int(np.argmax(bad))
        value = "" if pd.isna(column.iloc[first]) else f" ('{column.iloc[first]}')"
        raise DamagepathError(
            f"Column '{column.name}' has {what} in {bad.sum():,} of {len(bad):,} rows, first in data row "
            f"{column.index[first] + 1}{value}. {mend}"
        )


def parse(column: pd.Series) -> np.ndarray:
    """Floats, with NaN where a value is no number."""
    if column.dtype.kind in "mM":
        raise DamagepathError(f"Column '{column.name}' holds dates or durations. {_NO_DATES}")
    values = column if column.dtype.kind in "biuf" else pd.to_numeric(column.astype(object), errors="coerce")
    return values.to_numpy(dtype=float, na_value=np.nan)


def numbers(column: pd.Series) -> np.ndarray:
    """NaN only where a value is missing."""
    values = parse(column)
    if np.isnan(values).all() and column.dropna().astype(str).str.fullmatch(_DATE).mean() > 0.5:
        raise DamagepathError(f"Column '{column.name}' holds dates, such as '{column.dropna().iloc[0]}'. {_NO_DATES}")
    mend = "Correct them, or name a code for a missing value with --missing."
    refuse(column, ~np.isfinite(values) & column.notna().to_numpy(), "values that are not finite numbers", mend)
    return values


def complete_rows(
    table: pd.DataFrame, roles: Roles, names: list[str], coding: Coding, notes: list[str], threads: int
) -> tuple[pd.DataFrame, np.ndarray, np.ndarray, LowGaps]:
    """The columns that are no mediators, the one copy of the mediators `names`, their rows' places, and low gaps.

    Only mediators that are to be filled in still have gaps.
    """
    if table.index.name != PLACE:
        table = table.copy(deep=False)
        table.index = pd.RangeIndex(len(table))
    others = pd.DataFrame({name: _recoded(table[name], coding) for name in roles.others})
    (mediators, marked), lacking = (
        _matrix(table, names, coding, threads),
        others.isna().any(axis="columns").to_numpy().copy(),
    )
    if coding.below_limit:
        open_piles(mediators)
    below = low_gaps(mediators, marked, _roughly_coded(others[roles.exposure]), coding.below_limit)
    # Unmarked gaps are filled only on request. Dropping their rows would drop the lowest values.
    filled = below.low & (marked | coding.below_limit | coding.impute)
    if len(unmarked := np.flatnonzero(below.low & ~filled)) and not coding.drop_missing:
        raise DamagepathError(
            f"The mediators {listed((repr(names[k]) for k in unmarked), 5)} have missing values that seem "
            "to lie at their low end, as below a detection limit. Give --below-limit (below_limit in Python) "
            "to fill the gaps with values under that limit."
        )
    counts, in_others = others.isna().sum().to_dict(), lacking.copy()
    blocks = () if coding.impute else column_blocks(*mediators.shape)
    for block, absent in ordered_map(
        lambda block: (block, np.isnan(mediators[:, block]) & ~filled[block]), blocks, threads
    ):
        if absent.any():
            lacking |= absent.any(axis=1)
            counts |= {names[block][k]: absent[:, k].sum() for k in np.flatnonzero(absent.any(axis=0))}
    counts = {name: count for name, count in counts.items() if count}
    complete = np.flatnonzero(~lacking)
    if counts:
        check_outcome_gaps(others, roles)
    if counts and not coding.drop_missing:
        name, more = next(iter(counts)), f" So have {listed(map(repr, list(counts)[1:]), 5)}." * (len(counts) > 1)
        absent = others[name].isna().to_numpy() if name in others else np.isnan(mediators[:, names.index(name)])
        mend = remedy(in_others, lacking, any(name not in others for name in counts))
        refuse(table[name], absent, "missing values", f"{more} {mend}".strip())
    if counts:
        where = listed(f"'{name}' ({count:,})" for name, count in sorted(counts.items(), key=lambda item: -item[1]))
        if len(complete) == 0:
            mend = remedy(in_others, lacking, any(name not in others for name in counts))
            raise DamagepathError(f"No row is whole: values are missing in {where}. {mend}")
        advice = "" if below.low.any() else kept_by_imputing(in_others, lacking)
        notes.append(
            f"Dropped {lacking.sum():,} of {len(table):,} rows for missing values in {where}: data rows "
            f"{listed(np.sort(table.index[lacking]) + 1)}.{advice}"
        )
        for block in column_blocks(*mediators.shape):
            mediators[: len(complete), block] = mediators[complete, block]
        others, mediators = others.iloc[complete], mediators[: len(complete)]
    factors = [name for name in (roles.exposure, *roles.covariates, *roles.strata) if others[name].dtype.kind == "O"]
    return others.assign(**{name: one_spelling(others[name], notes) for name in factors}), mediators, complete, below


def _roughly_coded(exposure: pd.Series) -> np.ndarray:
    """Before it has been checked."""
    values = exposure.to_numpy(float, na_value=np.nan) if exposure.dtype.kind in "biuf" else pd.factorize(exposure)[0]
    known = np.isfinite(values) & exposure.notna().to_numpy()
    return np.where(known, values, values[known].sum() / max(known.sum(), 1))


def _recoded(column: pd.Series, coding: Coding) -> pd.Series:
    if isinstance(first := column.iloc[0], Unusable):
        raise DamagepathError(f"Column '{column.name}' holds {first.holds}. {first.mend}")
    if codes := coding.missing_codes(str(column.name)):
        column = column.mask(holds(column, codes))
    if column.dtype.kind == "O":
        check_decoded(f"Column '{column.name}'", column.unique())
    return column


def _matrix(table: pd.DataFrame, names: list[str], coding: Coding, threads: int) -> tuple[np.ndarray, np.ndarray]:
    """Each column is contiguous. Also, whether each has cells such as <LOD."""
    # Unused columns may share a name.
    places, kinds = table.columns.get_indexer_for(pd.Index(names, dtype=object)), table.dtypes.to_numpy()
    matrix, progress = np.empty((len(table), len(names)), order="F"), Progress("checking", "mediators", len(names))
    codes = [code for code in coding.missing_codes("") if isinstance(code, float)]
    scoped = {str(code).rpartition("=")[0].lower() for code in coding.missing} - {""}

    marked = np.zeros(len(names), bool)

    def parsed(k: int) -> np.ndarray:
        column = table.iloc[:, places[k]]
        words = [value for value in column.unique() if isinstance(value, str)] if column.dtype.kind == "O" else []
        if below := list(filter(BELOW_LIMIT.fullmatch, words)):
            marked[k], column = True, column.mask(column.isin(below))
        return numbers(_recoded(column, coding))

    def copy(block: slice) -> int:
        values = matrix[:, block]
        plain = all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in set(kinds[places[block]]))
        if plain := plain and not (scoped and scoped & set(map(str.lower, names[block]))):
            values[:] = table.iloc[:, places[block]].to_numpy(dtype=float)
            if codes:
                values[np.isin(values, codes)] = np.nan
        if not plain or np.isinf(values).any():
            values[:] = np.transpose([parsed(k) for k in range(block.start, block.stop)])
        return values.shape[1]

    for count in ordered_map(copy, column_blocks(*matrix.shape), threads):
        progress.advance(count)
    return matrix, marked
