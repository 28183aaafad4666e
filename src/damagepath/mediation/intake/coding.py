"""How a table spells its events, levels and missing values."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.parallel import ordered_map

Value = str | float | int
_TRUTH_VALUES = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}
_USUAL_CODES = np.array([9, 77, 88, 97, 98, 99, 99.9, 777, 888, 997, 998, 999, 999.9, 7777, 8888, 9998, 9999, 99999])
_USUAL_CODES = np.concatenate([_USUAL_CODES, -_USUAL_CODES, [-1, -7, -8]])


@dataclass(frozen=True)
class Coding:
    drop_missing: bool = False
    # Each is a code for all columns, or COLUMN=CODE.
    missing: Sequence[Value] = ()
    event_value: Value | None = None
    reference: Value | None = None
    impute: bool = False
    # Whether all gaps of the mediators lie below a detection limit; and the scale that mediators are put on.
    below_limit: bool = False
    transform: str = "none"

    def missing_codes(self, column: str) -> list[str | float]:
        scoped = [str(code).rpartition("=") for code in self.missing]
        return [comparable(code) for name, _, code in scoped if name.lower() in ("", column.lower())]


def comparable(value: object) -> str | float:
    """What 1, 1.0 and "1" have in common; and "Dead" and "dead "."""
    try:
        return float(value if isinstance(value, bool | np.bool_) else str(value).replace("_", "x"))
    except ValueError:
        return _folded(str(value))


def shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def holds(column: pd.Series, values: Sequence[str | float]) -> np.ndarray:
    """The rows whose value is among the `comparable` values."""
    found = [value for value in column.dropna().unique() if comparable(value) in values]
    return column.isin(found).to_numpy(dtype=bool)


def event_flags(column: pd.Series, event_value: Value | None, notes: list[str]) -> np.ndarray:
    levels = sorted(column.unique(), key=str)
    if event_value is not None:
        wanted = comparable(event_value)
        event = holds(column, [wanted, _TRUTH_VALUES.get(str(wanted), wanted)])
        if not event.any():
            raise DamagepathError(
                f"Column '{column.name}' never has the value '{event_value}'. It has {listed(map(shown, levels))}."
            )
        others = listed(f"'{shown(level)}'" for level in column[~event].unique()) or "nothing"
        notes.append(f"In '{column.name}', '{event_value}' is an event, and {others} is censoring.")
        return event
    event, censored = holds(column, [1.0, "true", "yes"]), holds(column, [0.0, "false", "no"])
    if not (event | censored).all():
        first = int(np.argmin(event | censored))
        raise DamagepathError(
            f"Column '{column.name}' has values that are not binary ({listed(map(shown, levels), 5)}), first in data "
            f"row {column.index[first] + 1}. Code an event as 1 and censoring as 0, or name the value that marks an "
            "event with --event-value (event_value in Python)."
        )
    return event


def one_spelling(column: pd.Series, notes: list[str]) -> pd.Series:
    """Levels that differ only in case, spaces or Unicode form become the commonest of them."""
    spellings = defaultdict(list)
    for level, count in sorted(column.value_counts().items(), key=lambda item: (-item[1], str(item[0]))):
        if isinstance(level, str) and count:
            spellings[_folded(level)].append(level)
    alike = [levels for levels in spellings.values() if len(levels) > 1]
    if not alike:
        return column
    groups = "; ".join(" and ".join(map(ascii if len(set(map(_composed, g))) == 1 else repr, g)) for g in alike)
    if len(spellings) == 1:  # as the genotypes AA, Aa and aa
        notes.append(f"The levels of '{column.name}' differ only in their spelling, and are kept apart: {groups}.")
        return column
    notes.append(f"In '{column.name}', levels that differ only in case or Unicode form count as one: {groups}.")
    merged = column.astype(object).replace({level: levels[0] for levels in alike for level in levels[1:]})
    return merged.astype(column.dtype)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _folded(text: str) -> str:
    return _composed(text).strip().casefold()


def suspect_codes(
    values: np.ndarray, names: Sequence[str], remedy: str = "drop-missing", threads: int = 1
) -> list[str]:
    """A note on usual codes for a missing value, such as -99, that lie far outside the rest of their column."""
    found, ends = [], ordered_map(lambda end: end.reduce(values), (np.fmin, np.fmax), threads)
    for k in np.flatnonzero(np.isin(list(ends), _USUAL_CODES).any(axis=0)).tolist():
        column = values[:, k][~np.isnan(values[:, k])]
        for code in {column.min(), column.max()} & set(_USUAL_CODES):
            rest = column[~(np.isin(column, _USUAL_CODES) & (np.abs(column - code) <= 2))]
            count = np.count_nonzero(column == code)
            if len(rest) < len(column) / 2 or np.ptp(rest) == 0 or (code == -1 and len(np.unique(rest)) <= 10):
                continue
            gap = max(rest.min() - code, code - rest.max()) / np.ptp(rest)
            only_negative = code < 0 <= rest.min() and count > 1
            if gap > (0.3 if count > 2 else 0.75 if count > 1 else 2 if code < 0 else 5) or only_negative:
                found.append((code, f"'{names[k]}' has {code:g} in {count:,} rows"))
    if not found:
        return []
    return [
        f"Column {listed((text for _, text in found), 5)}, far from the other values. If that marks a missing value, "
        f"it distorts the fit: give --missing={found[0][0]:g} --{remedy} (missing and {remedy.replace('-', '_')} in "
        "Python)."
    ]
