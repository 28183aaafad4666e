"""Figures of the reads: accounting, coverage and error rates."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter, ScalarFormatter

from damagepath.files.tables import read_table
from damagepath.report.figures.layout import base_quality, breaks, layout, read_breaks
from damagepath.report.figures.style import (
    BLUE,
    GREY,
    MOST_NAMED,
    ORANGE,
    PALETTE,
    TYPE_NAMES,
    Drawn,
    line_style,
    name_rows,
    new_figure,
    save_figures,
)
from damagepath.settings.inputs import ReadFigurePaths

_UNASSIGNED = {
    "fragments": "Fragment",
    "chimeras": "Chimera",
    "no_match": "No design near",
    "ambiguous": "Tie between designs",
    "too_short": "Too short",
    "many_n": "Too many N",
    "unmerged": "Mates not merged",
}


def write_figures(paths: ReadFigurePaths, folder: Path, simulated: bool) -> None:
    libraries = read_table(paths.accounting)
    drawings = {
        "layout": lambda: layout(read_table(paths.layout)),
        "read_accounting": lambda: read_accounting(libraries),
        "coverage": lambda: coverage(read_table(paths.coverage)),
        "error_rates": lambda: error_rates(libraries),
        "error_positions": lambda: error_positions(pd.concat(map(read_table, paths.positions))),
        "base_quality": lambda: base_quality(pd.concat(map(read_table, paths.qualities))),
        "breaks": lambda: breaks(read_breaks(paths.fragments, paths.designs), libraries),
    }
    save_figures(drawings, folder, simulated or libraries["simulated"].any())


def read_accounting(libraries: pd.DataFrame) -> Drawn:
    figure = new_figure(1.5 + 0.28 * len(libraries))
    kept, lost = figure.subplots(1, 2, sharey=True)
    rows, shares = (
        range(len(libraries)),
        libraries[["assigned", *_UNASSIGNED]].div(libraries["sampled"], axis="index"),
    )
    shares["no_match"] -= shares["fragments"] + shares["chimeras"]
    counts = [f"{row.assigned:,} of {row.sampled:,}" for row in libraries.itertuples()]
    kept.barh(rows, shares["assigned"], color="#BBD9EC")
    for row, text in enumerate(counts):
        kept.text(0.02, row, text, va="center")
    kept.set(xlim=(0, 1), title="Assigned to a design")
    left = np.zeros(len(libraries))
    for (status, name), colour in zip(_UNASSIGNED.items(), (*PALETTE[1:], GREY), strict=True):
        lost.barh(rows, shares[status], left=left, color=colour, label=name)
        left += shares[status].to_numpy()
    lost.set(xlim=(0, max(left.max() * 1.05, 0.001)), title="Not assigned")
    lost.xaxis.set_major_locator(MaxNLocator(4))
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1, handlelength=1)
    for axes in (kept, lost):
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        name_rows(axes, libraries["library"])
    return figure, libraries[["library", "input", "sampled", "assigned", *_UNASSIGNED]]


def coverage(depths: pd.DataFrame) -> Drawn:
    table = depths.groupby(["library", "reads"], sort=False).size().reset_index(name="designs")
    figure = new_figure(3)
    axes, lines = figure.subplots(), table["library"].nunique()
    for index, (name, rows) in enumerate(table.groupby("library", sort=False)):
        rows = rows.sort_values("reads")
        at_least = rows["designs"][::-1].cumsum()[::-1] / rows["designs"].sum()
        without = rows["designs"][rows["reads"] == 0].sum()
        axes.step(
            [0, *rows["reads"]], [1, *at_least], label=f"{name} ({without:,} with none)", **line_style(index, lines)
        )
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    axes.set(xlim=(0, None), ylim=(0, 1.02), xlabel="Reads", ylabel="Designs with at least so many")
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    if lines <= MOST_NAMED:
        figure.legend(loc="outside right center")
    return figure, table


def error_rates(libraries: pd.DataFrame) -> Drawn:
    rates = {"deletion_rate": "Deleted", "substitution_rate": "Substituted", "insertion_rate": "Inserted"}
    figure = new_figure(1.2 + 0.28 * len(libraries))
    names = [
        f"{row.library} ({'control' if row.role == 'control' else f'time {row.time:g}'})"
        for row in libraries.itertuples()
    ]
    colours = [GREY if role == "control" else BLUE if role == "baseline" else ORANGE for role in libraries["role"]]
    for axes, (column, title) in zip(figure.subplots(1, 3, sharey=True), rates.items(), strict=True):
        axes.bar_label(axes.barh(range(len(names)), 100 * libraries[column], color=colours), fmt="%.3f", padding=2)
        axes.set(title=title, xlabel="% of bases", xlim=(0, 135 * libraries[column].fillna(0).max() or 1))
        name_rows(axes, names)
    return figure, libraries[["library", "time", "role", *rates]]


def error_positions(positions: pd.DataFrame) -> Drawn:
    table = positions[(positions["position"] >= 0) & (positions["reads"] > 0)]
    table = table.assign(percent=100 * table["errors"] / table["reads"])
    figure = new_figure(6)
    panels = figure.subplots(len(TYPE_NAMES), sharex=True)
    for axes, (kind, title) in zip(panels, TYPE_NAMES.items(), strict=True):
        for index, (name, rows) in enumerate(table[table["type"] == kind].groupby("library", sort=False)):
            axes.plot(rows["position"] + 1, rows["percent"], linewidth=0.9, label=name, **line_style(index))
        axes.set(title=title, ylim=(0, None), xmargin=0.005)
    panels[-1].set_xlabel("Base of the design")
    figure.supylabel("Events per 100 reads", fontsize="medium")
    figure.legend(panels[0].lines, list(table["library"].unique()), loc="outside right center")
    return figure, table
