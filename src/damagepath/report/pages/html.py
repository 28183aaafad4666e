"""Pages that stand alone: each file holds its figures, styles and scripts."""

import base64
import csv
import platform
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from itertools import islice
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from damagepath.files.atomic import write_text
from damagepath.files.textnumbers import is_number

# Named here, so that they count in the digest of every rule that writes a page.
_SHARED = ("base.html", "parts.html")
_PACKAGES = ("damagepath", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "numba", "torch", "mappy", "dnaio")
_MOST_FIGURE_ROWS = 330


@dataclass(frozen=True)
class Rows:
    columns: list[str]
    data: list[list[object]]
    cut: bool = False


def write_page(
    path: Path | str,
    template: str,
    figures: Mapping[Path, tuple[str, str]],
    tables: Mapping[str, pd.DataFrame],
    **values: object,
) -> None:
    """`figures` has the title and caption of each PNG file, whose table lies beside it."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["cell"] = _cell
    shown = {
        image.stem: (*texts, base64.b64encode(image.read_bytes()).decode(), _first_rows(image.with_suffix(".tsv")))
        for image, texts in figures.items()
    }
    rows = {name: Rows(list(table.columns), table.to_dict("split")["data"]) for name, table in tables.items()}
    write_text(path, environment.get_template(template).render(figures=shown, tables=rows, **values))


def versions() -> pd.DataFrame:
    rows = [("python", platform.python_version()), *((name, _version(name)) for name in _PACKAGES)]
    return pd.DataFrame(rows, columns=["software", "version"])


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # a profile needs no torch
        return "not installed"


def _first_rows(path: Path) -> Rows:
    with path.open(encoding="utf-8", newline="") as handle:
        columns, *rows = list(islice(csv.reader(handle, delimiter="\t"), _MOST_FIGURE_ROWS + 2)) or [[]]
    names = [column in ("library", "oligo", "mediator", "group") for column in columns]
    data: list[list[object]] = [
        [
            float(cell) if not name and is_number(cell) and "," not in cell else cell
            for name, cell in zip(names, row, strict=False)
        ]
        for row in rows[:_MOST_FIGURE_ROWS]
    ]
    return Rows(columns, data, len(rows) > _MOST_FIGURE_ROWS)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 1000 or value == int(value) else f"{value:.3g}"
    return str(value)
