"""Tables saved by Stata, SPSS, SAS and R."""

import datetime
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from damagepath.errors import DamagepathError
from damagepath.files.labelled import DATES, Labelled
from damagepath.files.textfiles import first_bytes

_BROKEN_ARCHIVE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile)
# Stata shows dates of any resolution through these formats.
_STATA_DATE = re.compile(r"%-?(t[cCdwmqhb]|d)")
# The least that the header of a file from Stata 7 to 12 spends on each.
_STATA_BYTES_A_VARIABLE = 162


def read_statistical(path: Path) -> Labelled | None:
    """None if the file is of none of these kinds."""
    start, suffix = first_bytes(path, 32), path.suffix.lower()
    kinds: list[tuple[bool, str, Callable[[Path], Labelled]]] = [
        (start.startswith(b"<stata_dta>") or suffix == ".dta", "Stata", _stata),
        (start.startswith((b"$FL2", b"$FL3")), "SPSS", lambda path: _labelled(*_read("read_sav", path))),
        (start[12:16] == b"\xc2\xea\x81\x60", "SAS", lambda path: _labelled(*_read("read_sas7bdat", path))),
        (start.startswith(b"HEADER RECORD"), "SAS transport", lambda path: _labelled(*_read("read_xport", path))),
        (suffix in (".rds", ".rda", ".rdata"), "R", _r),
    ]
    for matches, name, read in kinds:
        if matches:
            try:
                return read(path)
            except (DamagepathError, MemoryError):
                raise
            except Exception as error:  # each library has errors of its own
                raise _unreadable(path, name, error) from None
    return None


def _unreadable(path: Path, name: str, error: Exception) -> DamagepathError:
    if isinstance(error, _BROKEN_ARCHIVE):
        return DamagepathError(f"{path}: this is not a whole {name} file ({error}). Copy it again.")
    return DamagepathError(
        f"{path}: we cannot read this {name} file ({error}). If {name.split()[0]} opens it, export the table as CSV."
    )


class _Watched(io.BufferedReader):
    """pyreadstat calls a file invalid both if it is cut off and if it is merely of a kind that it does not know."""

    ran_out = False

    def read(self, size: int | None = -1) -> bytes:
        found = super().read(size)
        self.ran_out |= len(found) < (size or 0)
        return found


def _read(reader: str, path: Path, **options: bool) -> tuple[pd.DataFrame, Any]:
    # pandas reads some of these too, but turns a transport file's zeros into 5e-79, and hides whose labels are whose.
    import pyreadstat

    with _Watched(io.FileIO(path)) as handle:
        try:
            return getattr(pyreadstat, reader)(handle, **options)
        except pyreadstat.ReadstatError:
            if handle.ran_out:
                raise EOFError("it ends too early") from None
            raise


def _stata(path: Path) -> Labelled:
    if _stata_is_cut_off(path):
        raise EOFError("it ends too early")
    table, described = _read("read_dta", path, disable_datetime_conversion=True)
    dated = [name for name, shown in described.original_variable_types.items() if _STATA_DATE.match(shown or "")]
    return _labelled(table.assign(**dict.fromkeys(dated, DATES)), described)


def _stata_is_cut_off(path: Path) -> bool:
    """pyreadstat would not miss the labels at the end, nor tell a cut header from an unknown one."""
    start, size = first_bytes(path, 11), path.stat().st_size
    if start == b"<stata_dta>":
        with path.open("rb") as handle:
            handle.seek(max(size - 64, 0))
            return b"</stata_dta>" not in handle.read()
    if len(start) < 11 or not 110 <= start[0] <= 115:
        return False
    variables = int.from_bytes(start[4:6], "big" if start[1] == 1 else "little")
    return size < _STATA_BYTES_A_VARIABLE * variables


def _labelled(table: pd.DataFrame, described: Any) -> Labelled:
    for name in [name for name, kind in table.dtypes.items() if kind.kind == "O"]:
        column = table[name]
        dated = any(isinstance(value, datetime.date | datetime.time) for value in column.dropna()[:1])
        table[name] = DATES if dated else column.mask(column == "").infer_objects()
    return Labelled(table, described.variable_value_labels)


def _r(path: Path) -> Labelled:
    if find_spec("rdata") is None:
        raise DamagepathError(f"{path}: this kind of file needs rdata. Run: python -m pip install rdata")
    from damagepath.files.rfiles import read_r

    return read_r(path)
