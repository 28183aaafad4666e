"""The figure on the first screen of a profile."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.profiling.comparison import compared
from damagepath.report.figures.style import (
    BLUE,
    GREEN,
    HALF_PAGE,
    ORANGE,
    PALETTE,
    RED,
    Drawn,
    new_figure,
    number_bases,
    short,
)
from damagepath.sites.counts import GROUPS

_MOST_LABELS = 4


def one_library(positions: pd.DataFrame) -> Drawn:
    groups = {ERROR_TYPES[kind]: name for name, kinds in GROUPS.items() for kind in kinds}
    table = positions[(positions["position"] >= 0) & (positions["reads"] > 0)]
    table = table.assign(percent=100 * table["errors"] / table["reads"], kind=table["type"].map(groups))
    table = table.groupby(["kind", "position"], as_index=False)["percent"].sum()
    figure = new_figure(3.3, HALF_PAGE)
    axes = figure.subplots()
    for name, colour in zip(GROUPS, (BLUE, ORANGE, GREEN), strict=True):
        rows = table[table["kind"] == name]
        axes.plot(rows["position"] + 1, rows["percent"], color=colour, linewidth=1, label=name.capitalize())
    axes.set(ylabel="Errors per 100 reads", ylim=(0, None), xmargin=0.005)
    number_bases(axes)
    figure.legend(loc="outside upper center", ncols=3)
    return figure, table


def libraries(accounting: pd.DataFrame, evenness: pd.DataFrame) -> Drawn:
    """Error rates against time, or else against dropouts. Counts alone give dropouts against depth."""
    table = compared(accounting, evenness)
    measures = {
        "Errors per 100 bases": 100 * table["error_rate"],
        "Time": table["time"].where(table["error_rate"].notna() & (table["time"].nunique() > 1)),
        "Designs without a read, %": 100 * table["no_reads"] / table["designs"],
        "Reads, in thousands": table["sampled"] / 1000,
    }
    y, x, *_ = (name for name, values in measures.items() if values.notna().any())
    table = table.assign(x=measures[x], y=measures[y])
    figure = new_figure(3.3, HALF_PAGE)
    axes, coloured = figure.subplots(), 1 < table["condition"].nunique() <= len(PALETTE)
    for colour, (name, rows) in zip(
        PALETTE, table.groupby(table["condition"] * int(coloured), sort=False), strict=False
    ):
        axes.plot(rows["x"], rows["y"], "o", ms=4, mew=0, alpha=0.75, color=colour, label=short(name, 18) or "Shared")
    right, top = (table[name].max() or 1 for name in "xy")
    axes.set(xlabel=x, ylabel=y, xlim=(-0.04 * right, 1.08 * right), ylim=(0, 1.15 * top))
    axes.xaxis.set_major_locator(MaxNLocator(5))
    if coloured:
        figure.legend(loc="outside lower center", ncols=3, columnspacing=1, handletextpad=0.2)
    odd = table[table["stands_out"] != ""]
    axes.plot(odd["x"], odd["y"], "o", ms=8, mfc="none", color=RED, clip_on=False)
    _name_points(axes, (table if len(table) <= _MOST_LABELS else odd).sort_values("y", ascending=False))
    return figure, table[["library", "condition", "time", "sampled", "error_rate", "no_reads", "stands_out"]]


def _name_points(axes: Axes, table: pd.DataFrame) -> None:
    """A few, where they do not run into each other, on the side that has room."""
    placed: list[np.ndarray] = []
    (left, right), top = axes.get_xlim(), axes.get_ylim()[1]
    for row in table.dropna(subset="y").itertuples():
        place = np.array([(row.x - left) / (right - left), row.y / top])
        if len(placed) < _MOST_LABELS and all((np.abs(place - other) > (0.4, 0.06)).any() for other in placed):
            offset, side = (7, "left") if place[0] < 0.5 else (-7, "right")
            axes.annotate(short(row.library), (row.x, row.y), (offset, 3), textcoords="offset points", size=7, ha=side)
            placed.append(place)
