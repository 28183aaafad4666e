"""`damagepath mediate`: the model on a table in a file."""

from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.atomic import write_text
from damagepath.checksums import describe_input
from damagepath.errors import DamagepathError, UsageError
from damagepath.mediation.api import mediate
from damagepath.tables import write_result
from damagepath.textfiles import as_sheet, check_readable, first_bytes, read_rows
from damagepath.textnumbers import MISSING, check_decimal_marks, is_number, to_float

_ARGUMENTS = (
    *("time", "event", "exposure", "mediators", "covariates", "categorical"),
    *("method", "preset", "ties", "screening", "level", "seed", "device"),
)
_OUTPUTS = ("pathways.parquet", "pathways.tsv", "summary.parquet", "summary.tsv", "summary.txt")


def run(options: Namespace) -> int:
    if options.out.exists() and not options.out.is_dir():
        raise UsageError(f"{options.out}: this is a file. Give a folder for --out.")
    if options.table.resolve() in {(options.out / name).resolve() for name in _OUTPUTS}:
        raise UsageError(f"{options.table}: the results would overwrite this table. Choose another --out.")
    settings = {name: getattr(options, name) for name in _ARGUMENTS if getattr(options, name) is not None}
    table = read_subjects(options.table, options.time)
    try:
        result = mediate(table, **settings)
    except DamagepathError as error:
        raise type(error)(f"{options.table}: {error}") from None
    inputs = [describe_input(options.table)]
    write_result(result.pathways, options.out / "pathways.parquet", "pathways", settings, inputs=inputs)
    write_result(result.summary, options.out / "summary.parquet", "summary", settings, inputs=inputs)
    write_text(options.out / "summary.txt", f"{result}\n")
    print(result)
    return 0


def read_subjects(path: Path, time: str) -> pd.DataFrame:
    """The header is the first row that names the time column, which passes over any title."""
    check_readable(path, "the table")
    if first_bytes(path) == b"PAR1":
        try:
            return pq.ParquetFile(path).read(use_threads=False).to_pandas(use_threads=False)
        except pa.ArrowInvalid:
            raise DamagepathError(f"{path}: the Parquet file is cut off or damaged. Copy it again.") from None
    rows = read_rows(path)
    naming = (k for k, row in enumerate(rows) if time.lower() in map(str.lower, row.cells))
    widest = max(range(min(len(rows), 20)), key=lambda k: sum(map(bool, rows[k].cells)))
    sheet = as_sheet(path, rows, next(naming, widest))
    if any("," in cell for row in sheet.rows for cell in row.cells):
        check_decimal_marks(path, ((row.line, cell) for row in sheet.rows for cell in row.cells))
    columns = zip(*(row.cells for row in sheet.rows), strict=True)
    return pd.DataFrame(dict(zip(sheet.header, map(_values, columns), strict=False)), columns=sheet.header)


def _values(cells: tuple[str, ...]) -> np.ndarray:
    try:
        if "_" not in "".join(cells):  # Python would read the label 1_2 as twelve
            return np.array(cells, dtype=float)
    except ValueError:
        pass
    values = [None if cell.lower() in MISSING else to_float(cell) if is_number(cell) else cell for cell in cells]
    return np.array(values, dtype=object if any(isinstance(value, str) for value in values) else float)
