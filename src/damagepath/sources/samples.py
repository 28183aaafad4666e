"""The sample sheet."""

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator

from damagepath.errors import DamagepathError, listed, suggestion
from damagepath.files.readnames import is_hidden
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
from damagepath.settings.stages import LibraryRow
from damagepath.sources.conditions import check_series
from damagepath.sources.locations import is_pipe, is_several, read_files

_NOTE_COLUMNS = {"note", "comment", "comments", "description", "remark", "remarks", ROW_NAMES}
_NORMALISERS: dict[str, Callable[[str], str]] = {
    "library": lambda text: unicodedata.normalize("NFC", text),
    "condition": lambda text: " ".join(unicodedata.normalize("NFC", text).split()),
    "role": lambda text: text.lower().replace("-", ""),
    "accession": str.upper,
    "short_ends": str.lower,
}


Spool = Callable[[Path], Path]


@dataclass(frozen=True)
class Lane:
    """A local file with its mates, or a run to download."""

    reads: str = ""
    reads2: str = ""
    accession: str = ""
    expected_reads: int = 0
    # The folder or pattern that the file was found by, if any.
    source: str = ""


@dataclass(frozen=True)
class Library:
    name: str
    time: float
    role: str  # baseline, followup or control
    lanes: tuple[Lane, ...]
    short_ends: str = ""
    condition: str = ""

    def row(self) -> LibraryRow:
        return LibraryRow(self.name, self.time, self.role, self.condition)


def library_role(time: float, role: str | None) -> str:
    return "control" if role == "control" else "followup" if time > 0 else "baseline"


def read_samples(
    path: Path, merge: bool = False, series: bool = True, counted: bool = False, spool: Spool | None = None
) -> list[Library]:
    """The libraries by condition, and then in order of time.

    A `series` must have a baseline and a follow-up. Libraries that are `counted` in a table need no files.
    A pipe can be read only once, so it is taken only if `spool` can copy it to a file.
    """
    check_readable(path, "the sample sheet")
    sheet = _find_sheet(path, series, counted)
    time_at = [plain_name(name) for name in sheet.header].index("time")
    check_decimal_marks(path, ((row.line, row.cells[time_at]) for row in sheet.rows))
    rows_of: dict[str, list[dict[str, Any]]] = defaultdict(list)
    sources: dict[str, int] = {}
    for line, cells in ((row.line, row.cells) for row in sheet.rows):
        place = f"{path}, line {line}"
        row = _checked_row(place, dict(zip(map(plain_name, sheet.header), cells, strict=True)), counted)
        row["lanes"] = [] if counted else _lanes(path, line, row, merge, spool)
        for given in (name for lane in row["lanes"] for name in (lane.reads, lane.reads2, lane.accession) if name):
            source = given if "accession" in row else os.path.realpath(given)
            if sources.get(source, line) != line or given == row["lanes"][0].reads2 == row["lanes"][0].reads:
                raise DamagepathError(
                    f"{place}: {given} is also given on line {sources.get(source, line)}, so its reads would count "
                    "twice. Give each file once."
                )
            sources[source] = line
        rows_of[row["library"]].append(row)
    libraries = [_library(path, name, rows) for name, rows in rows_of.items()]
    for what, names in (("libraries", list(rows_of)), ("conditions", list({each.condition for each in libraries}))):
        uses = Counter(map(str.lower, names))
        if alike := sorted(name for name in names if uses[name.lower()] > 1):
            raise DamagepathError(f"{path}: the {what} {listed(alike)} differ only in case. Rename one.")
    if series:
        check_series(path, [library.row() for library in libraries])
    order = ["", *(library.condition for library in libraries)]
    return sorted(libraries, key=lambda each: (order.index(each.condition), each.time, each.role, each.name))


def _find_sheet(path: Path, series: bool, counted: bool) -> Sheet:
    rows = read_rows(path)
    names = [[plain_name(cell.lstrip("#")) for cell in row.cells] for row in rows]
    timeless = [{"library"}] if counted else [{"library", "reads"}, {"library", "accession"}]
    headers = [{"library", "time"}, *([] if series else timeless)]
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


def _checked_row(place: str, cells: dict[str, str], counted: bool) -> dict[str, Any]:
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
        if counted and column == "library" and row["library"]:  # it names a column, and no file
            continue
        wanted = schema("samples")["properties"][column]["description"]
        raise DamagepathError(f"{place}: '{cells[column]}' will not do as {column}. Expected: {wanted}")
    if not counted and (("reads" in row) == ("accession" in row) or ("reads2" in row and "reads" not in row)):
        raise DamagepathError(
            f"{place}: give either a file under reads, or a run under accession. With a table of read counts in "
            "place of both, add --counts."
        )
    if row.get("role") in ("baseline", "followup") and row["role"] != library_role(row["time"], None):
        raise DamagepathError(f"{place}: a {row['role']} cannot have time {row['time']:g}. Correct one of them.")
    return row


def _lanes(sheet: Path, line: int, row: dict[str, Any], merge: bool, spool: Spool | None) -> list[Lane]:
    expected = int(row.get("expected_reads", 0))
    if "accession" in row:
        return [Lane(accession=row["accession"], expected_reads=expected)]
    files, mates = (
        read_files(_locate(sheet, row[name]), sheet.parent.absolute()) if name in row else []
        for name in ("reads", "reads2")
    )
    if mates:  # they are paired by their order, which hidden files would upset
        files, mates = ([file for file in given if not is_hidden(file)] or given for given in (files, mates))
    if mates and len(mates) != len(files):
        raise DamagepathError(
            f"{sheet}, line {line}: {len(files)} files of reads, but {len(mates)} of mates. Give one for each."
        )

    def usable(file: Path | None, used: bool) -> str:
        if file and used:
            file = spool(file) if spool and is_pipe(file) else file
            if is_pipe(file):
                raise DamagepathError(
                    f"{file}: this is a pipe, which only `damagepath run` and `damagepath profile` can take. Save "
                    "its reads to a file."
                )
            check_readable(file, f"the read file on line {line} of {sheet}", may_be_empty=True)
        return str(file or "")

    source = str(given) if is_several(given := _locate(sheet, row["reads"])) else ""
    return [
        Lane(usable(file, True), usable(mate, merge), expected_reads=expected, source=source)
        for file, mate in zip_longest(files, mates)
    ]


def _locate(sheet: Path, cell: str) -> Path:
    given = sheet.parent / Path(cell).expanduser()
    from_windows = sheet.parent / cell.replace("\\", "/")
    return (from_windows if from_windows.exists() and not given.exists() else given).absolute()


def _library(path: Path, name: str, rows: list[dict[str, Any]]) -> Library:
    kinds = {(row["time"], library_role(row["time"], row.get("role")), row.get("condition", "")) for row in rows}
    if len(kinds) > 1:
        raise DamagepathError(
            f"{path}: the rows of library '{name}' differ in time, role or condition. Rows that share a name are "
            "pooled, so give each tube a library of its own."
        )
    short_ends = {row["short_ends"] for row in rows if "short_ends" in row}
    if len(short_ends) > 1:
        raise DamagepathError(f"{path}: the rows of library '{name}' differ in short_ends. Give it one value.")
    lanes = (lane for row in rows for lane in row["lanes"])
    time, role, condition = kinds.pop()
    return Library(name, time, role, tuple(lanes), "".join(short_ends), condition)
