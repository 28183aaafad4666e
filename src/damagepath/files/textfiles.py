"""Tables as people save them: any encoding, any usual delimiter, or an Excel workbook.

The workflow reads its sample sheet with this at start-up, so it needs no pandas.
"""

import codecs
import csv
import logging
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from xopen import xopen

from damagepath.errors import DamagepathError, listed

logger = logging.getLogger(__name__)
UNDECODED = "\ufffd"
ROW_NAMES = "row_names"
_HEAD_LINES, _HEAD_CHARACTERS = 60, 500_000
_DECIMAL = re.compile(r"[-+]?[0-9]*[.,][0-9]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;,|"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """Trimmed text cells, without empty rows. Every row is as wide as the header."""

    path: Path
    header: list[str]
    rows: list[Row]


def check_readable(path: Path, what: str, may_be_empty: bool = False) -> None:
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise DamagepathError(f"{path}: {what} {problem}. Check the path.")
    try:
        path.open("rb").close()
    except OSError as error:
        raise DamagepathError(f"{path}: {what} cannot be read ({error.strerror}). Check its permissions.") from None
    if path.stat().st_size == 0 and not may_be_empty:
        raise DamagepathError(f"{path}: {what} is empty. Save or copy it again.")


def first_bytes(path: Path, count: int = 4) -> bytes:
    with path.open("rb") as handle:
        return handle.read(count)


def is_workbook(path: Path) -> bool:
    return first_bytes(path) in (_ZIP, _OLD_EXCEL)


def read_lines(path: Path) -> Iterator[str]:
    """The lines of a plain or compressed file. Bytes of a legacy code page become `UNDECODED`."""
    try:
        with path.open("rb") as raw, xopen(raw, "rb", threads=0) as handle:
            start = handle.read(4)
        encoding = next((name for mark, name in _MARKS if start.startswith(mark)), "utf-8")
        if encoding == "utf-8" and b"\0" in start[:2]:
            encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
        with path.open("rb") as raw, xopen(raw, "rt", threads=0, encoding=encoding, errors="replace") as text:
            for line in text:
                if "\0" in line:
                    raise DamagepathError(f"{path}: this is not a text file. Check the path, or save it as UTF-8 text.")
                yield line if line.isascii() and "\x1a" not in line else line.translate(_INVISIBLE)
    except (DamagepathError, MemoryError):
        raise
    except Exception as error:  # each compression library has errors of its own
        raise DamagepathError(f"{path}: the file is cut off or damaged ({error}). Copy it again.") from None


def read_text(path: Path) -> str:
    return "".join(read_lines(path))


def check_decoded(place: object, texts: Iterable[object]) -> None:
    """A legacy code page matters only where it touches one of these names or values, which are used."""
    for text in texts:
        if isinstance(text, str) and UNDECODED in text:
            raise DamagepathError(
                f"{place}: '{text.strip()}' is not Unicode text, and its encoding cannot be told. Save the file as "
                "UTF-8, which Excel calls CSV UTF-8."
            )


def stream_rows(path: Path, spaces: bool = True) -> Iterator[Row]:
    """All rows that are not empty, a title or comments included. `spaces` may separate columns if nothing else does."""
    rows = _workbook_rows(path) if is_workbook(path) else _delimited_rows(path, spaces)
    filled = (row for row in rows if any(row.cells))
    if (first := next(filled, None)) is None:
        raise DamagepathError(f"{path}: the file has no rows. Save it again.")
    return chain([first], filled)


def read_rows(path: Path, spaces: bool = True) -> list[Row]:
    return list(stream_rows(path, spaces))


def plain_name(header: str) -> str:
    """A header without its case, spaces and hyphens."""
    return "_".join(header.lower().replace("-", " ").split())


def loosely(name: str) -> str:
    """What a name has in common with R's version of it: make.names turns 01-A into X01.A."""
    return re.sub(r"[\W_]+", ".", re.sub(r"^x?0*(?=[0-9])", "", name.lower()))


def with_row_names(path: Path, header: list[str], body: list[Row]) -> list[str]:
    """The header, with a name for the first column where it is one short, as R's `write.table` leaves it."""
    one_short = all(len(row.cells) == len(header) + 1 for row in body) and any(row.cells[-1] for row in body)
    names = [row.cells[0] for row in body]
    if not one_short or len(set(names)) < len(names) or any(_DECIMAL.fullmatch(name) for name in names):
        return header
    logger.warning("%s: the header is one short, so the first column is taken for row names, as R does.", path)
    return [ROW_NAMES, *header]


def check_width(path: Path, row: Row, header: list[str]) -> None:
    if any(row.cells[len(header) :]):
        raise DamagepathError(
            f"{path}, line {row.line}: {len(row.cells)} values under a header of {len(header)}. "
            "Name every column, and put quotes around a value that holds the delimiter."
        )


def check_distinct(path: Path, names: list[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1 and UNDECODED not in name]:
        raise DamagepathError(f"{path}: more than one column is named {listed(repeated)}. Rename or remove one.")


def as_sheet(path: Path, rows: list[Row], header_at: int) -> Sheet:
    """The rows below the header, without the columns that have neither a name nor a value."""
    body = rows[header_at + 1 :]
    header = with_row_names(path, rows[header_at].cells, body)
    for row in body:
        check_width(path, row, header)
    padded = [Row(row.line, row.cells + [""] * (len(header) - len(row.cells))) for row in body]
    used = [k for k, name in enumerate(header) if name or any(row.cells[k] for row in padded)]
    names = [header[k] or f"unnamed_{k + 1}" for k in used]
    check_distinct(path, names)
    return Sheet(path, names, [Row(row.line, [row.cells[k] for k in used]) for row in padded])


def _delimited_rows(path: Path, spaces: bool) -> Iterator[Row]:
    lines, head = read_lines(path), []
    for line in lines:
        head.append(line)
        if len(head) >= _HEAD_LINES or (len(head) > 2 and sum(map(len, head)) > _HEAD_CHARACTERS):
            break
    if head and head[0].lower().startswith("sep=") and len(head[0]) == 6:  # Excel's own hint
        delimiter, head[0] = head[0][4], "\n"
    else:
        delimiter = _delimiter([line.strip("\n") for line in head if line.strip() and not line.startswith("#")], spaces)
    rest, number = chain(head, lines), 0
    for line in rest:
        line = line.strip() if delimiter == " " else line
        # Splitting is several times as fast as the parser, which a table of 450,000 columns notices.
        if line.isascii() and not any(mark in line for mark in '" \t'.replace(delimiter, "")) and delimiter != " ":
            number += 1
            yield Row(number, line.rstrip("\n").split(delimiter))
            continue
        reader = csv.reader(chain([line], rest), delimiter=delimiter, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error as error:
            raise DamagepathError(f"{path}, line {number + 1}: {error}. Check for an unclosed quote.") from None
        number += reader.line_num
        yield Row(number, [cell.strip() for cell in cells])


def _delimiter(lines: list[str], spaces: bool) -> str:
    """The delimiter that gives the most lines the same width. A comma may be a decimal one, so it is late."""

    def widths(delimiter: str) -> list[int]:
        try:
            trimmed = (line.strip(" ") for line in lines)
            return [len(cells) for cells in csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True)]
        except csv.Error:
            return []

    def evenness(delimiter: str) -> tuple[bool, int]:
        split = Counter(width for width in widths(delimiter) if width > 1)
        return split.total() >= 0.8 * len(lines), max(split.values(), default=0)

    scores = {delimiter: evenness(delimiter) for delimiter in _DELIMITERS}
    # Tabs are never part of a value, so they win even where rows leave off their last, empty, cells.
    best = "\t" if scores["\t"][0] else max(_DELIMITERS, key=scores.__getitem__)
    if spaces and len(lines) > 1 and best not in lines[0] and not (scores[best][0] and best != ","):
        first, *others = widths(" ") or [0]
        even = len(set(others)) == 1 and others[0] - first in (0, 1) and first > 1
        # Under a title, a table with commas may also have a space after each.
        if (even and ", " not in lines[-1]) or (not scores[best][1] and evenness(" ")[0]):
            return " "
    return best


def _workbook_rows(path: Path) -> list[Row]:
    import openpyxl  # slow to import, and seldom needed

    try:
        with path.open("rb") as handle:
            workbook = openpyxl.load_workbook(handle, data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError):
        raise DamagepathError(f"{path}: this is not a whole .xlsx workbook. Save it as .xlsx or CSV.") from None
    filled = [sheet for sheet in workbook.worksheets if any(cell is not None for row in sheet.values for cell in row)]
    if len(filled) > 1:
        raise DamagepathError(
            f"{path}: the workbook has several sheets with data ({listed(sheet.title for sheet in filled)}). "
            "Save the one to use as a file of its own."
        )
    return [
        Row(line, [_cell_text(cell.value, cell.number_format) for cell in cells])
        for sheet in filled
        for line, cells in enumerate(sheet.iter_rows(), start=1)
    ]


def _cell_text(value: object, number_format: str) -> str:
    if isinstance(value, int) and set(number_format) == {"0"}:  # shown as 001
        return str(value).zfill(len(number_format))
    return "" if value is None else str(value).strip()
