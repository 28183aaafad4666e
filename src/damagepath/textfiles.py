"""Tables as people save them: any Unicode encoding, any usual delimiter, or an Excel workbook.

The workflow reads its sample sheet with this at start-up, so it needs no pandas.
"""

import codecs
import csv
import io
import zipfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from xopen import xopen

from damagepath.errors import DamagepathError, listed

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


def check_readable(path: Path, what: str) -> None:
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise DamagepathError(f"{path}: {what} {problem}. Check the path.")
    try:
        path.open("rb").close()
    except OSError as error:
        raise DamagepathError(f"{path}: {what} cannot be read ({error.strerror}). Check its permissions.") from None
    if path.stat().st_size == 0:
        raise DamagepathError(f"{path}: {what} is empty. Save or copy it again.")


def first_bytes(path: Path, count: int = 4) -> bytes:
    with path.open("rb") as handle:
        return handle.read(count)


def is_workbook(path: Path) -> bool:
    return first_bytes(path) in (_ZIP, _OLD_EXCEL)


def read_text(path: Path) -> str:
    """The text of a plain or compressed file, with Unix line ends."""
    try:
        with path.open("rb") as raw, xopen(raw, "rb", threads=0) as handle:
            data = handle.read()
    except Exception as error:  # each compression library has errors of its own
        raise DamagepathError(f"{path}: the file is cut off or damaged ({error}). Copy it again.") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise DamagepathError(
            f"{path}, line {line}: this is not Unicode text, and its encoding cannot be told. Save it as UTF-8."
        ) from None
    if "\0" in text:
        raise DamagepathError(f"{path}: this is not a text file. Check the path, or save it as UTF-8 text.")
    return text.translate(_INVISIBLE).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_rows(path: Path) -> list[Row]:
    """All rows that are not empty, a title or comments included."""
    rows = _workbook_rows(path) if is_workbook(path) else _delimited_rows(path, read_text(path))
    rows = [Row(row.line, [cell.strip() for cell in row.cells]) for row in rows]
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise DamagepathError(f"{path}: the file has no rows. Save it again.")
    return rows


def plain_name(header: str) -> str:
    """A header without its case, spaces and hyphens."""
    return "_".join(header.lower().replace("-", " ").split())


def as_sheet(path: Path, rows: list[Row], header_at: int) -> Sheet:
    """The rows below the header, without the columns that have neither a name nor a value."""
    header, body = rows[header_at].cells, rows[header_at + 1 :]
    for row in body:
        if any(row.cells[len(header) :]):
            raise DamagepathError(
                f"{path}, line {row.line}: {len(row.cells)} values under a header of {len(header)}. "
                "Name every column, and put quotes around a value that holds the delimiter."
            )
    padded = [Row(row.line, row.cells + [""] * (len(header) - len(row.cells))) for row in body]
    used = [k for k, name in enumerate(header) if name or any(row.cells[k] for row in padded)]
    names = [header[k] or f"unnamed_{k + 1}" for k in used]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise DamagepathError(f"{path}: more than one column is named {listed(repeated)}. Rename or remove one.")
    return Sheet(path, names, [Row(row.line, [row.cells[k] for k in used]) for row in padded])


def _delimited_rows(path: Path, text: str) -> list[Row]:
    first, _, rest = text.partition("\n")
    if first.lower().startswith("sep=") and len(first) == 5:  # Excel's own hint
        delimiter, text = first[4], "\n" + rest
    else:
        delimiter = _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return [Row(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise DamagepathError(f"{path}, line {reader.line_num}: {error}. Check for an unclosed quote.") from None


def _delimiter(text: str) -> str:
    """The delimiter that gives the most lines the same width. A comma may be a decimal one, so it is late."""
    lines = [line for line in text.split("\n", 60)[:60] if line.strip() and not line.startswith("#")]

    def evenness(delimiter: str) -> tuple[bool, int]:
        try:
            widths = Counter(len(cells) for cells in csv.reader(lines, delimiter=delimiter) if len(cells) > 1)
        except csv.Error:
            return False, 0
        return widths.total() >= 0.8 * len(lines), max(widths.values(), default=0)

    scores = {delimiter: evenness(delimiter) for delimiter in _DELIMITERS}
    # Tabs are never part of a value, so they win even where rows leave off their last, empty, cells.
    return "\t" if scores["\t"][0] else max(_DELIMITERS, key=scores.__getitem__)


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
    return "" if value is None else str(value)
