"""A table of subjects, or a matrix of mediators or counts, from any kind of file. Text is read a row at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.errors import DamagepathError
from damagepath.files.labelled import Labelled
from damagepath.files.statistical import read_statistical
from damagepath.files.textfiles import (
    ROW_NAMES,
    Row,
    check_distinct,
    check_readable,
    check_width,
    first_bytes,
    is_workbook,
    loosely,
    plain_name,
    read_lines,
    stream_rows,
    with_row_names,
)
from damagepath.files.textnumbers import MISSING, check_decimal_marks, is_number, to_float
from damagepath.progress import Progress

_HEAD_ROWS, _HEAD_CELLS = 100, 2_000_000
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_MAY_BE_GROUPED = re.compile(r'["\t; |][1-9][0-9]{0,2},[0-9]{3}')
_ROW_HEADERS = ("design", "oligo", "name", "id", "sequence", "oligo_id", "design_id", "sgrna")


def read_subjects(path: Path, named: str, identifier: str = "") -> Labelled:
    """The header is the first row that has the name `named`, which passes over any title, or else the widest.

    With an `identifier`, that column and the first stay text, so that 007 is not 7.
    """
    check_readable(path, "the table")
    if (stored := _read_binary(path)) is not None:
        return stored
    rows = stream_rows(path)
    head, at = _head(rows, [named])
    first, *others = head[at].cells
    if named != identifier and first.lower() == named.lower() and others and all(map(_is_value, others)):
        raise DamagepathError(
            f"{path}, line {head[at].line}: '{first}' is a row, so the table has its variables in rows. Transpose "
            "it to a row for each subject. Only a file given as --mediator-table may lie this way."
        )
    header = with_row_names(path, head[at].cells, head[at + 1 :])
    verbatim = [k for k, name in enumerate(header) if identifier and name.lower() == identifier.lower()]
    if identifier and named == identifier:
        verbatim = verbatim or [0]
    return Labelled(_frame(path, header, chain(head[at + 1 :], rows), verbatim))


def read_matrix(path: Path, columns: Sequence[str], names_a_row: Callable[[str], bool]) -> pd.DataFrame:
    """Counts with named rows, under a header that has some of these `columns`. What may name the rows stays text.

    Without a header, the names come first, and the columns are numbered from 0.
    """
    check_readable(path, "the table")
    if (stored := _read_binary(path)) is not None:
        table = stored.table.rename(columns=str)
        unnamed = isinstance(table.index, pd.RangeIndex) and table.index.name is None
        return table.reset_index(drop=True) if unnamed else table.reset_index(names=table.index.name or ROW_NAMES)
    rows = _without_thousands_marks(stream_rows(path)) if _groups_thousands(path) else stream_rows(path)
    head, at = _head(rows, columns, least=2)
    first = next((k for k, row in enumerate(head) if _is_data(row, head[k + 1 :], names_a_row)), None)
    if first is not None and first <= at:
        above = [
            k for k in range(first) if len(head[k].cells) >= len(head[first].cells) - 1 > 0 and any(head[k].cells[1:])
        ]
        if not above:
            numbers, label = list(map(str, range(len(head[first].cells)))), _label(head[first])
            table = _frame(path, numbers, chain(head[first:], rows), [label])
            return table[[numbers.pop(label), *numbers]].set_axis(pd.RangeIndex(table.shape[1]), axis="columns")
        at = above[-1]
    elif first is not None and not {*map(str.lower, columns)} & {*map(str.lower, head[at].cells)}:
        # A pivot table's title is nearly as wide as its header.
        at = max(range(at, first), key=lambda k: sum(map(bool, head[k].cells[1:])))
    # pandas puts the name of the rows on a line of its own.
    body = head[at + 1 + (first == at + 2 and not any(head[at + 1].cells[1:])) :]
    header = with_row_names(path, head[at].cells, body)
    wanted = set(map(loosely, columns))
    naming = [k < (3 if columns else 1) or plain_name(name) in _ROW_HEADERS for k, name in enumerate(header)]
    verbatim = [k for k, name in enumerate(header) if naming[k] and loosely(name) not in wanted]
    return _frame(path, header, chain(body, rows), verbatim)


def _is_data(row: Row, below: list[Row], names_a_row: Callable[[str], bool]) -> bool:
    """A header of numbers that is one short, as R writes it, may begin like the row of a numbered design."""
    one_short = bool(below) and all(len(each.cells) == len(row.cells) + 1 for each in below)
    label = _label(row)
    has_counts = label > 0 or any(map(is_number, row.cells[1:]))
    return names_a_row(row.cells[label]) and has_counts and not one_short


def _label(row: Row) -> int:
    """The place of a row's name: the first, unless all else is numbers, as where `uniq -c` puts the count first."""
    words = [k for k, cell in enumerate(row.cells) if not is_number(cell)]
    return words[0] if words == [len(row.cells) - 1] and row.cells[-1] else 0


def _groups_thousands(path: Path) -> bool:
    """Whether the table shows that its commas separate thousands.

    In the columns that have them, all numbers from 1,000 on must have them. And something must rule out three
    decimals: a whole number without any, a number with two commas, or commas between the columns too.
    """
    if not is_workbook(path) and not any(_MAY_BE_GROUPED.search(line) for line in read_lines(path)):
        return False
    grouped, unfit, plain = set[int](), set[int](), set[int]()
    for number, row in enumerate(stream_rows(path)):
        for k, cell in enumerate(row.cells if number else ()):
            if _GROUPED.fullmatch(cell):
                grouped.add(k)
                plain.update([k] * (cell.count(",") > 1))
            elif is_number(cell):
                (plain if cell.isdecimal() and len(cell) < 4 else unfit).add(k)
    if not grouped or grouped & unfit:
        return False
    return bool(grouped & plain) or (not is_workbook(path) and '","' in "".join(islice(read_lines(path), _HEAD_ROWS)))


def _without_thousands_marks(rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        yield Row(row.line, [cell.replace(",", "") if _GROUPED.fullmatch(cell) else cell for cell in row.cells])


def _read_binary(path: Path) -> Labelled | None:
    if first_bytes(path) != b"PAR1":
        return read_statistical(path)
    try:
        stored = pq.ParquetFile(path).read(use_threads=False)
    except pa.ArrowInvalid:
        raise DamagepathError(f"{path}: the Parquet file is cut off or damaged. Copy it again.") from None
    return Labelled(stored.to_pandas(use_threads=False, self_destruct=True))


def _head(rows: Iterator[Row], names: Sequence[str], least: int = 1) -> tuple[list[Row], int]:
    """The first rows, and the place of the first that has at `least` so many of the names, or else of the widest."""
    head = list(islice(rows, 3))
    head += islice(rows, min(_HEAD_ROWS, _HEAD_CELLS // len(head[-1].cells)))
    wanted = set(map(str.lower, names))
    least = max(min(least, len(wanted)), 1)
    naming = (k for k, row in enumerate(head) if len(wanted.intersection(map(str.lower, row.cells))) >= least)
    widths = [sum(map(bool, row.cells)) for row in head[:20]]
    return head, next(
        naming, next(k for k, width in enumerate(widths) if width >= max(max(widths) - 1, min(max(widths), least)))
    )


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in MISSING


def _frame(path: Path, header: list[str], rows: Iterator[Row], verbatim: list[int]) -> pd.DataFrame:
    numbers: list[np.ndarray] = []
    # The cells that are no numbers, by column and row; and those whose comma or point the file must explain.
    words: dict[int, dict[int, str]] = {k: {} for k in verbatim}
    marked: list[tuple[int, str]] = []
    progress = Progress(f"reading {path.name}", "rows")
    for row in rows:
        check_width(path, row, header)
        cells = row.cells[: len(header)] + [""] * (len(header) - len(row.cells))
        for k, column in words.items():
            if cells[k] and (k in verbatim or not _is_value(cells[k])):
                column[len(numbers)], cells[k] = cells[k], "nan"
        joined = "".join(cells)
        # The first rows show which mark is the decimal one; later rows matter only if they have a comma.
        if "," in joined or len(numbers) * len(header) < _HEAD_CELLS // 10:
            marked += [(row.line, cell) for cell in cells if "," in cell or cell[-4:-3] == "."]
        try:
            # Python would read the label 1_2 as twelve.
            values = np.array(cells, dtype=float) if "_" not in joined else None
        except ValueError:
            values = None
        if values is None:
            values = np.array([_number(cell) for cell in cells])
            for k in np.flatnonzero(np.isnan(values)).tolist():
                if cells[k].lower() not in MISSING:
                    words.setdefault(k, {})[len(numbers)] = cells[k]
        numbers.append(values)
        progress.advance(1)
    if any("," in cell for _, cell in marked):
        check_decimal_marks(path, marked)
    matrix = np.empty((len(numbers), len(header)))
    while numbers:  # each row is freed as it is copied
        matrix[len(numbers) - 1] = numbers[-1]
        numbers.pop()
    names = [name or f"unnamed_{k + 1}" for k, name in enumerate(header)]
    check_distinct(path, names)
    table = pd.DataFrame(matrix, columns=names, copy=False)
    for k, column in words.items():
        mixed = [column.get(row, None if np.isnan(value) else value) for row, value in enumerate(matrix[:, k].tolist())]
        table.isetitem(k, np.array(mixed, dtype=object))
    return table


def _number(cell: str) -> float:
    try:
        return np.nan if "_" in cell else float(cell)
    except ValueError:
        return to_float(cell) if is_number(cell) else np.nan
