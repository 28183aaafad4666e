"""What all figures share: a palette that colour-blind readers can tell apart, labels, and saving."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from damagepath.files.atomic import atomic_path
from damagepath.files.tables import write_tsv
from damagepath.report.figures.fonts import font_settings

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
)
GREY, LIGHT = "#666666", "#EEEEEE"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, "#000000")
MOST_NAMED = 7
# A line with more points goes into a PDF file as pixels, which is slower for a few and smaller for many.
_MOST_POINTS = 5000
WIDTH = 7.2  # inches; two journal columns
HALF_PAGE = 4.6  # for a figure that stands beside the answers

# A figure, and the table that it was drawn from.
Drawn = tuple[Figure, pd.DataFrame]
Drawings = Mapping[str, Callable[[], Drawn]]

TYPE_NAMES = {
    "del": "Single deletions",
    "delrun": "Deletion runs",
    "Ti": "Transitions",
    "Tv": "Transversions",
    "ins": "Insertions",
}
_NAMES = {
    "gc": "GC content",
    "max_homopolymer": "Longest homopolymer",
    "homopolymer_load": "Homopolymer load",
    "entropy3": "3-mer entropy",
    "gc_heterogeneity": "GC heterogeneity",
}
_STYLE: Any = {
    "font.size": 8.5,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # finding a place for each title takes a tenth of the time
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # names come from users' files
}


def label(variable: str) -> str:
    return _NAMES.get(variable, variable)


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def line_style(index: int) -> dict[str, Any]:
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": ("-", "--", "-.", ":")[index % 4]}


def short(name: str, longest: int = 24) -> str:
    """Names of libraries often differ only in their ends."""
    return name if len(name) <= longest else f"{name[: longest // 2]}…{name[longest // 2 + 1 - longest :]}"


@dataclass(frozen=True)
class Line:
    label: str
    rows: pd.DataFrame
    style: dict[str, Any]


def library_lines(table: pd.DataFrame, libraries: Sequence[str] | pd.Series) -> list[Line]:
    """A line for each library. More than a legend can name make one faint line, with a gap between each two."""
    names, table = list(dict.fromkeys(libraries)), table.reset_index(drop=True)
    if len(names) <= MOST_NAMED:
        groups = table.groupby("library", sort=False)
        return [Line(short(name), rows, line_style(names.index(name))) for name, rows in groups]
    # Each library's rows lie together.
    last = table.index[table["library"] != table["library"].shift(-1)]
    gapped = table.reindex(table.index.union(last + 0.5))
    style = {"color": BLUE, "alpha": 0.5, "linewidth": 0.5, "markersize": 1.2, "rasterized": len(gapped) > _MOST_POINTS}
    return [Line(f"Each of the {len(names)} libraries", gapped, style)]


def name_lines(figure: Figure, lines: Sequence[Line]) -> None:
    """Below the figure, unless it shows one library."""
    if len(lines) > 1 or (lines and "alpha" in lines[0].style):
        handles = [Line2D([], [], **line.style) for line in lines]
        across = max(1, min(4, 80 // (8 + max(len(line.label) for line in lines))))
        figure.legend(handles, [line.label for line in lines], loc="outside lower center", ncols=across)


def sign_colours(values: pd.Series) -> list[str]:
    return [RED if value > 0 else BLUE for value in values]


def strongest_first(pathways: pd.DataFrame, flag: str) -> pd.DataFrame:
    return pathways[pathways[flag]].sort_values("effect", key=np.abs, ascending=False).reset_index(drop=True)


def number_bases(axes: Axes) -> None:
    axes.set_xlabel("Base of the design")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def name_rows(axes: Axes, names: Sequence[str] | pd.Series) -> None:
    """Label the rows 0, 1, ... from the top."""
    axes.set_yticks(range(len(names)), list(names))
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def empty_figure(text: str) -> Figure:
    """A page shows only the text, which the PNG file carries as its comment."""
    figure = new_figure(1.0)
    figure.set_label(text)
    figure.text(0.5, 0.5, text, ha="center", va="center", color=GREY, fontsize=10)
    return figure


def table_figure(cells: pd.DataFrame, title: str) -> Figure:
    """A table of text, ruled as journals rule them."""
    figure = new_figure(0.6 + 0.23 * (len(cells) + 1))
    axes = figure.subplots()
    axes.set(xlim=(0, 1), ylim=(len(cells) + 0.5, -0.5), title=title)
    axes.axis("off")
    rows = [list(cells.columns), *cells.astype(str).to_numpy().tolist()]
    widths = np.array([max(map(len, column)) + 3 for column in zip(*rows, strict=True)])
    right_edges = widths.cumsum() / widths.sum()
    for y, row in enumerate(rows):
        for k, text in enumerate(row):
            axes.text(
                right_edges[k] if k else 0,
                y,
                text,
                ha="right" if k else "left",
                va="center",
                weight="normal" if y else "bold",
            )
    axes.hlines([-0.5, 0.5, len(cells) + 0.5], 0, 1, color="black", linewidth=[1, 0.5, 1], clip_on=False)
    return figure


def finished(draw: Callable[[], Drawn], simulated: bool) -> Drawn:
    """In our style, and laid out."""
    with mpl.rc_context(_STYLE | font_settings()):
        figure, table = draw()
        if simulated:
            figure.suptitle("Simulated data", x=0.995, ha="right", fontsize=7.5, color=GREY, style="italic")
        _lay_out(figure)
    return figure, table


def save_figures(drawings: Drawings, folder: Path, simulated: bool) -> None:
    """Write each as NAME.pdf and NAME.png, with its table as NAME.tsv."""
    for name, draw in drawings.items():
        figure, table = finished(draw, simulated)
        with mpl.rc_context(_STYLE | font_settings()):
            with atomic_path(folder / f"{name}.png") as temporary:
                figure.savefig(
                    temporary, dpi=200, metadata={"Comment": figure.get_label()}, pil_kwargs={"compress_level": 3}
                )
            with atomic_path(folder / f"{name}.pdf") as temporary:
                figure.savefig(temporary, dpi=200, metadata={"CreationDate": None})
        write_tsv(table, folder / f"{name}.tsv")


def _lay_out(figure: Figure) -> None:
    """Once for both formats. With an engine in place, each would be drawn twice."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():  # finding a place for no label takes a tenth of the time
                axis.set_label_coords(0.5, 0.5)
    if figure.axes:
        ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)
