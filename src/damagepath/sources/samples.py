"""The sample sheet."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator

from damagepath.errors import DamagepathError, listed, suggestion
from damagepath.files.textfiles import (
    ROW_NAMES,
    Row,
    Sheet,
    as_sheet,
    check_decoded,
    check_readable,
    plain_name,
    read_rows,
)
from damagepath.files.textnumbers import MISSING, check_decimal_marks, is_number, to_float
from damagepath.settings.schema import schema

_NOTE_COLUMNS = {"note", "comment", "comments", "description", "remark", "remarks", ROW_NAMES}
_NORMALISERS: dict[str, Callable[[str], str]] = {
    "library": lambda text: unicodedata.normalize("NFC", text),
    "role": lambda text: text.lower().replace("-", ""),
    "accession": str.upper,
    "short_ends": str.lower,
}


@dataclass(frozen=True)
class Lane:
    """One row of the sheet: local files, or a run to download."""

    reads: str = ""
    reads2: str = ""
    accession: str = ""
    expected_reads: int = 0


@dataclass(frozen=True)
class Library:
    name: str
    time: float
    role: str  # baseline, followup or control
    lanes: tuple[Lane, ...]
    short_ends: str = ""


def library_role(time: float, role: str | None) -> str:
    return "control" if role == "control" else "followup" if time > 0 else "baseline"


def read_samples(path: Path, merge: bool = False, series: bool = True) -> list[Library]:
    """The libraries in order of time. A `series` must have a baseline and a follow-up."""
    check_readable(path, "the sample sheet")
    sheet = _find_sheet(path, series)
    time_at = [plain_name(name) for name in sheet.header].index("time")
    check_decimal_marks(path, ((row.line, row.cells[time_at]) for row in sheet.rows))
    rows_of: dict[str, list[dict[str, Any]]] = defaultdict(list)
    sources: dict[str, int] = {}
    for line, cells in ((row.line, row.cells) for row in sheet.rows):
        place = f"{path}, line {line}"
        row = _checked_row(place, dict(zip(map(plain_name, sheet.header), cells, strict=True)))
        for column in ("reads", "reads2", "accession"):
            if column not in row:
                continue
            if column != "accession":
                row[column] = _locate(path, row[column])
                if column == "reads" or merge:
                    check_readable(Path(row[column]), f"the read file on line {line} of {path}")
            source = row[column] if column == "accession" else os.path.realpath(row[column])
            if source in sources:
                raise DamagepathError(
                    f"{place}: {row[column]} is also given on line {sources[source]}, so its reads would count "
                    "twice. Give each file once."
                )
            sources[source] = line
        rows_of[row["library"]].append(row)
    libraries = [_library(path, name, rows) for name, rows in rows_of.items()]
    _check_libraries(path, libraries, series)
    return sorted(libraries, key=lambda library: (library.time, library.role, library.name))


def _find_sheet(path: Path, series: bool) -> Sheet:
    rows = read_rows(path)
    names = [[plain_name(cell.lstrip("#")) for cell in row.cells] for row in rows]
    headers = [{"library", "time"}, *([] if series else [{"library", "reads"}, {"library", "accession"}])]
    header_at = next((k for k, cells in enumerate(names) if any(header <= set(cells) for header in headers)), None)
    if header_at is None:
        raise DamagepathError(
            f"{path}: no header with the columns library and time; the first row has {listed(rows[0].cells)}. "
            "Begin with the header: library, time, reads, separated by tabs or commas."
        )
    rows[header_at].cells[0] = rows[header_at].cells[0].lstrip("# ")
    body = [row for row in rows[header_at + 1 :] if not row.cells[0].startswith("#")]
    sheet = as_sheet(path, [rows[header_at], *body], 0)
    known = schema("samples")["properties"]
    if sheet.header[0] == "unnamed_1":  # as R's write.csv and pandas leave the row names
        sheet.header[0] = ROW_NAMES
    columns = [plain_name(name) for name in sheet.header]
    for name in columns:
        if name not in known and name not in _NOTE_COLUMNS:
            check_decoded(path, [name])
            raise DamagepathError(
                f"{path}: unknown column '{name}'. {suggestion(name, known)} Free text goes in a column `notes`."
            )
        if columns.count(name) > 1:
            raise DamagepathError(f"{path}: more than one column is named '{name}'. Remove one.")
    if "time" not in columns:  # libraries side by side need none
        sheet = Sheet(path, [*sheet.header, "time"], [Row(row.line, [*row.cells, "0"]) for row in sheet.rows])
    if not sheet.rows:
        raise DamagepathError(f"{path}: the sheet has a header but no library. Add a row for each.")
    return sheet


def _checked_row(place: str, cells: dict[str, str]) -> dict[str, Any]:
    row: dict[str, Any] = {
        column: text
        for column, text in cells.items()
        if column not in _NOTE_COLUMNS and (text if column == "library" else text.lower() not in MISSING)
    }
    check_decoded(place, (text for column, text in row.items() if column != "notes"))
    for column in ("time", "expected_reads"):
        if is_number(row.get(column, "")):
            row[column] = to_float(row[column])
    for column, normalise in _NORMALISERS.items():
        if column in row:
            row[column] = normalise(row[column])
    for error in Draft202012Validator(schema("samples")).iter_errors(row):
        if not error.path:
            raise DamagepathError(f"{place}: {error.message}, but its cell is empty. Fill it in.")
        column = str(error.path[0])
        wanted = schema("samples")["properties"][column]["description"]
        raise DamagepathError(f"{place}: '{cells[column]}' will not do as {column}. Expected: {wanted}")
    if ("reads" in row) == ("accession" in row) or ("reads2" in row and "reads" not in row):
        raise DamagepathError(f"{place}: give either a file under reads, or a run under accession.")
    if row.get("role") in ("baseline", "followup") and row["role"] != library_role(row["time"], None):
        raise DamagepathError(f"{place}: a {row['role']} cannot have time {row['time']:g}. Correct one of them.")
    return row


def _locate(sheet: Path, cell: str) -> str:
    given = sheet.parent / Path(cell).expanduser()
    from_windows = sheet.parent / cell.replace("\\", "/")
    return str((from_windows if from_windows.exists() and not given.exists() else given).absolute())


def _library(path: Path, name: str, rows: list[dict[str, Any]]) -> Library:
    kinds = {(row["time"], library_role(row["time"], row.get("role"))) for row in rows}
    if len(kinds) > 1:
        raise DamagepathError(
            f"{path}: the rows of library '{name}' differ in time or role. Rows that share a name are pooled, "
            "so give each time a library of its own."
        )
    short_ends = {row["short_ends"] for row in rows if "short_ends" in row}
    if len(short_ends) > 1:
        raise DamagepathError(f"{path}: the rows of library '{name}' differ in short_ends. Give it one value.")
    lanes = (
        Lane(row.get("reads", ""), row.get("reads2", ""), row.get("accession", ""), int(row.get("expected_reads", 0)))
        for row in rows
    )
    return Library(name, *kinds.pop(), tuple(lanes), *short_ends)


def _check_libraries(path: Path, libraries: list[Library], series: bool) -> None:
    names = [library.name.lower() for library in libraries]
    if alike := [library.name for library in libraries if names.count(library.name.lower()) > 1]:
        raise DamagepathError(f"{path}: the libraries {listed(alike)} differ only in case. Rename one.")
    if not series:
        return
    at_time = defaultdict(list)
    for library in libraries:
        if library.role != "control":
            at_time[library.time].append(library.name)
    for time, sharing in at_time.items():
        if len(sharing) > 1:
            raise DamagepathError(
                f"{path}: the libraries {listed(sharing)} all have time {time:g}. Give them one name to pool "
                "them, or give an unaged extra the role `control`."
            )
    if 0 not in at_time:
        raise DamagepathError(f"{path}: there is no baseline. Give one library the time 0.")
    if len(at_time) < 2:
        raise DamagepathError(
            f"{path}: there is no follow-up. Add a library with a time above 0, or use `damagepath profile`."
        )
