"""Pages that stand alone: each file holds its figures, styles and scripts."""

import base64
import csv
import math
import platform
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from itertools import islice
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape
from PIL import Image

from damagepath.files.atomic import write_text
from damagepath.files.textnumbers import is_number

# Named here, so that they count in the digest of every rule that writes a page.
_SHARED = ("base.html", "parts.html", "paper.html", "assumptions.html", "lookup.html")
_PACKAGES = ("damagepath", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "numba", "torch", "mappy", "dnaio")
_MOST_FIGURE_ROWS = 330
# From the pixels of a PNG file to those of the page.
_SCALE = 0.6


@dataclass(frozen=True)
class Rows:
    columns: list[str]
    data: list[list[object]]
    cut: bool = False
    # The row and column of each value that stands out.
    marked: set[tuple[int, int]] = field(default_factory=set)


@dataclass(frozen=True)
class _Figure:
    title: str
    caption: str
    image: str
    width: int
    numbers: Rows
    why_empty: str

    @classmethod
    def of(cls, path: Path, title: str, caption: str) -> "_Figure":
        with Image.open(path) as image:
            width, why_empty = round(_SCALE * image.width), image.info.get("Comment", "")
        encoded = base64.b64encode(path.read_bytes()).decode()
        return cls(title, caption, encoded, width, _first_rows(path.with_suffix(".tsv")), why_empty)


def write_page(
    path: Path | str,
    template: str,
    figures: Mapping[Path, tuple[str, str]],
    tables: Mapping[str, pd.DataFrame | Rows],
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
    environment.filters.update(cell=_cell, prose=_prose)
    shown = {image.stem: _Figure.of(image, *texts) for image, texts in figures.items()}
    rows = {
        name: table if isinstance(table, Rows) else Rows(list(table.columns), table.to_dict("split")["data"])
        for name, table in tables.items()
    }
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
            float(cell) if not name and (is_number(cell) or cell in ("inf", "-inf")) and "," not in cell else cell
            for name, cell in zip(names, row, strict=False)
        ]
        for row in rows[:_MOST_FIGURE_ROWS]
    ]
    return Rows(columns, data, len(rows) > _MOST_FIGURE_ROWS)


def _prose(text: str) -> Markup:
    """Messages mark a command or a setting with backticks. No line may begin with a per cent sign."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))).replace(" %", "\N{NO-BREAK SPACE}%"))


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        if math.isinf(value):
            return "no upper limit" if value > 0 else "no lower limit"
        return f"{value:,.0f}" if abs(value) >= 1000 or value == int(value) else f"{value:.3g}"
    return str(value)
