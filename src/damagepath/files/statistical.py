"""Tables saved by Stata, SPSS, SAS and R."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pandas as pd

from damagepath.errors import DamagepathError, listed
from damagepath.files.textfiles import first_bytes


@dataclass(frozen=True)
class Labelled:
    table: pd.DataFrame
    # For a column of codes, the label of each.
    labels: dict[str, dict[float, str]] = field(default_factory=dict)


def read_statistical(path: Path) -> Labelled | None:
    """None if the file is of none of these kinds."""
    start, suffix = first_bytes(path, 32), path.suffix.lower()
    kinds: list[tuple[bool, str, Callable[[Path], Labelled]]] = [
        (start.startswith(b"<stata_dta>") or suffix == ".dta", "Stata", _stata),
        (start.startswith((b"$FL2", b"$FL3")), "SPSS", _spss),
        (start[12:16] == b"\xc2\xea\x81\x60", "SAS", lambda path: _sas(path, "read_sas7bdat")),
        (start.startswith(b"HEADER RECORD"), "SAS transport", lambda path: _sas(path, "read_xport")),
        (suffix in (".rds", ".rda", ".rdata"), "R", _r),
    ]
    for matches, name, read in kinds:
        if matches:
            try:
                return read(path)
            except (DamagepathError, MemoryError):
                raise
            except Exception as error:  # each library has errors of its own
                raise DamagepathError(
                    f"{path}: this is not a whole {name} file ({error}). Copy it again, or export it as CSV."
                ) from None
    return None


def _optional(module: str, path: Path) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        raise DamagepathError(
            f"{path}: this kind of file needs {module}. Run: python -m pip install {module}"
        ) from None


def _stata(path: Path) -> Labelled:
    """pandas gives no public link from a column to its labels, so it reads the file with and without them."""
    codes = pd.read_stata(path, convert_categoricals=False)
    named = pd.read_stata(path)
    labels = {
        name: {code: label for code, label in zip(codes[name], named[name], strict=True) if isinstance(label, str)}
        for name in named.select_dtypes("category")
    }
    return Labelled(_blank_as_missing(codes), labels)


def _spss(path: Path) -> Labelled:
    table, described = _optional("pyreadstat", path).read_sav(path)
    return Labelled(_blank_as_missing(table), described.variable_value_labels)


def _sas(path: Path, reader: str) -> Labelled:
    # pandas reads these too, but turns a transport file's zeros into 5e-79, and knows only its version 5.
    return Labelled(_blank_as_missing(getattr(_optional("pyreadstat", path), reader)(path)[0]))


def _r(path: Path) -> Labelled:
    with warnings.catch_warnings(action="ignore"):  # of classes such as tibble, which are data frames all the same
        stored = _optional("rdata", path).read_rds(path)
    if isinstance(stored, dict) and len(stored) == 1:
        (stored,) = stored.values()
    if getattr(stored, "ndim", 0) == 2 and hasattr(stored, "to_pandas"):  # a matrix with dimnames
        stored = stored.to_pandas()
    if not isinstance(stored, pd.DataFrame):
        held = f"the objects {listed(stored)}" if isinstance(stored, dict) else "no data frame or named matrix"
        raise DamagepathError(f"{path}: the file holds {held}. Save one data frame with saveRDS.")
    return Labelled(stored)


def _blank_as_missing(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**{name: table[name].mask(table[name] == "") for name in table.select_dtypes(object)})
