"""Data frames and matrices that R saved. Each column is read by its class, since its bare numbers may mislead."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from rdata.conversion import convert
from rdata.parser import RObject, RObjectType, parse_file

from damagepath.errors import DamagepathError, listed
from damagepath.files.labelled import DATES, Labelled, Labels, Unusable
from damagepath.files.textfiles import check_distinct

_NUMBERS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL)
_DATES = {"Date", "POSIXt", "POSIXct", "POSIXlt", "IDate", "ITime", "yearmon", "yearqtr", "dates", "chron"}
# Classes whose meaning is in their values, or in attributes that are read below.
_KNOWN = {
    *("numeric", "double", "integer", "logical", "character", "matrix", "array", "table", "AsIs", "vctrs_vctr", "glue"),
    *("factor", "ordered", "integer64", "difftime", "hms", "ts", "labelled", "haven_labelled", "haven_labelled_spss"),
}
_MEND = "In R, turn it into a plain column with as.numeric or as.character, and save again."


@dataclass(frozen=True)
class _Value:
    """An object of R's, whose parts are converted only when they are asked for."""

    stored: RObject
    encoding: str

    @cached_property
    def attributes(self) -> dict[str, "_Value"]:
        return self._named(self.stored.attributes)

    def objects(self) -> dict[str, "_Value"]:
        """Those of a workspace, as `save` writes it."""
        return self._named(self.stored)

    def items(self) -> list["_Value"]:
        return [_Value(item, self.encoding) for item in self.stored.value]

    def values(self) -> Any:
        """Numbers as a masked array, and text as a list with None for NA."""
        if self.stored.info.type in _NUMBERS:
            return np.ma.masked_array(self.stored.value)
        return [self._text(item) for item in self.stored.value] if self.stored.info.type == RObjectType.STR else []

    def attribute(self, name: str) -> list[Any]:
        values = self.attributes[name].values() if name in self.attributes else []
        return values if isinstance(values, list) else values.tolist()

    def _text(self, item: RObject) -> str | None:
        with warnings.catch_warnings(action="ignore"):  # of text that cannot be decoded, which is marked below
            text = convert(item, default_encoding=self.encoding)
        return text.decode("ascii", "replace") if isinstance(text, bytes) else text

    def _named(self, pairs: RObject | None) -> dict[str, "_Value"]:
        found = {}
        while pairs is not None and pairs.info.type == RObjectType.LIST and pairs.tag is not None:
            found[convert(pairs.tag, default_encoding=self.encoding)] = _Value(pairs.value[0], self.encoding)
            pairs = pairs.value[1]
        return found


def read_r(path: Path) -> Labelled:
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a suffix that does not fit the format
        parsed = parse_file(path)
    value = _Value(parsed.object, parsed.extra.encoding or "utf-8")
    if len(objects := value.objects()) == 1:
        (value,) = objects.values()
    if "data.frame" in value.attribute("class"):
        return _frame(path, value)
    if len(value.attribute("dim")) == 2 and "dimnames" in value.attributes and value.stored.info.type in _NUMBERS:
        return Labelled(_matrix(value))
    held = f"the objects {listed(objects)}" if len(objects) > 1 else "no data frame or named matrix of numbers"
    raise DamagepathError(f"{path}: the file holds {held}. Save one data frame with saveRDS.")


def _matrix(value: _Value) -> pd.DataFrame:
    rows, columns = (names.values() or None for names in value.attributes["dimnames"].items())
    numbers = value.values().astype(float, copy=False).filled(np.nan)
    return pd.DataFrame(numbers.reshape(value.attribute("dim"), order="F"), rows, columns, copy=False)


def _frame(path: Path, value: _Value) -> Labelled:
    names, row_names = value.attribute("names"), value.attribute("row.names")
    check_distinct(path, names)
    # R keeps plain row numbers as NA and their count.
    numbered = len(row_names) == 2 and row_names[0] is None
    index = pd.RangeIndex(1, abs(row_names[1]) + 1) if numbered else pd.Index(row_names)
    stored = dict(zip(names, value.items(), strict=True))
    columns = {name: _column(column, len(index)) for name, column in stored.items()}
    labels = {name: found for name, column in stored.items() if (found := _labels(column))}
    return Labelled(pd.DataFrame(columns, index), labels)


def _column(column: _Value, rows: int) -> Any:
    if unusable := _why_unusable(column, rows):
        return [unusable] * rows
    classes, values = column.attribute("class"), column.values()
    if "factor" in classes:
        levels = column.attribute("levels")
        named = [None if code is None else levels[code - 1] for code in values.tolist()]
        return pd.Categorical(named, [level for level in dict.fromkeys(levels) if level is not None])
    if isinstance(values, list):
        missing = {None, *column.attribute("na_values")}
        return pd.array([None if text in missing else text for text in values], "str")
    if "integer64" in classes:  # whose bits are kept in doubles
        whole = np.ascontiguousarray(values.data, float).view(np.int64)
        return pd.arrays.IntegerArray(whole.copy(), whole == np.iinfo(np.int64).min)
    if values.dtype.kind == "b":
        return pd.arrays.BooleanArray(values.data, np.ma.getmaskarray(values))
    numbers = values.astype(float).filled(np.nan)
    low, high = column.attribute("na_range") or (np.inf, -np.inf)
    declared = np.isin(numbers, column.attribute("na_values")) | ((low <= numbers) & (numbers <= high))
    return np.where(declared, np.nan, numbers)


def _why_unusable(column: _Value, rows: int) -> Unusable | None:
    classes = column.attribute("class")
    if _DATES.intersection(classes):
        return DATES
    if unknown := [name for name in classes if name not in _KNOWN]:
        return Unusable(f"values of the R class '{unknown[0]}', which we cannot interpret", _MEND)
    if column.stored.info.type not in (*_NUMBERS, RObjectType.STR):
        return Unusable("a list, or other values that are neither numbers nor text", _MEND)
    if len(column.stored.value) != rows:
        return Unusable("a matrix", "In R, make each of its columns one of the data frame's, and save again.")
    return None


def _labels(column: _Value) -> Labels:
    """As haven and sjlabelled keep them, or foreign."""
    for name in ("labels", "value.labels"):
        if name in column.attributes and "factor" not in column.attribute("class"):
            return dict(zip(column.attribute(name), column.attributes[name].attribute("names"), strict=False))
    return {}
