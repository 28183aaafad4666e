"""Figures of the reads: accounting, coverage and error rates."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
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
    Drawings,
    Drawn,
    Line,
    library_lines,
    name_lines,
    name_rows,
    new_figure,
    number_bases,
    short,
)
from damagepath.stored import Stored

_MOST_BARS = 12
_UNASSIGNED = {
    "fragments": "Fragment",
    "chimeras": "Chimera",
    "no_match": "No design near",
    "ambiguous": "Tie between designs",
    "too_short": "Too short",
    "many_n": "Too many N",
    "unmerged": "Mates not merged",
}


def drawings(stored: Stored) -> Drawings:
    libraries = stored.read("accounting")
    return {
        "layout": lambda: layout(stored.read("layout")),
        "read_accounting": lambda: read_accounting(libraries),
        "coverage": lambda: coverage(stored.read("coverage")),
        "error_rates": lambda: error_rates(libraries),
        "error_positions": lambda: error_positions(pd.concat(map(read_table, stored.each("positions")))),
        "base_quality": lambda: base_quality(pd.concat(map(read_table, stored.each("qualities")))),
        "breaks": lambda: breaks(read_breaks(stored.each("fragments"), stored["designs"]), libraries),
    }


def read_accounting(libraries: pd.DataFrame) -> Drawn:
    table = libraries[["library", "input", "sampled", "assigned", *_UNASSIGNED]]
    if len(table) > _MOST_BARS:
        worst = (table["assigned"] / table["sampled"]).nsmallest(_MOST_BARS - 1).index
        rest = {**table.drop(worst).sum(numeric_only=True), "library": f"The other {len(table) - len(worst)}"}
        libraries = pd.concat([table.loc[worst], pd.DataFrame([rest])])
    figure = new_figure(1.5 + 0.28 * len(libraries))
    kept, lost = figure.subplots(1, 2, sharey=True)
    rows, shares = (
        range(len(libraries)),
        libraries[["assigned", *_UNASSIGNED]].div(libraries["sampled"].clip(lower=1), axis="index"),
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
        axes.set_xlabel("Share of the reads")
        axes.xaxis.set_major_formatter(lambda value, _: f"{100 * value:g}%")
        name_rows(axes, libraries["library"].map(short))
    return figure, table


def coverage(depths: pd.DataFrame) -> Drawn:
    table = depths.groupby(["library", "reads"], sort=False).size().reset_index(name="designs")
    figure = new_figure(3)
    ordered = table.iloc[np.lexsort([table["reads"], pd.factorize(table["library"])[0]])]
    designs = ordered.groupby("library")["designs"]
    curves = ordered.assign(share=1 - (designs.cumsum() - ordered["designs"]) / designs.transform("sum"))
    starts = curves.drop_duplicates("library").assign(reads=0)
    curves = pd.concat([starts, curves]).sort_values("library", key=lambda names: pd.factorize(names)[0], kind="stable")
    axes, lines = figure.subplots(), library_lines(curves, table["library"])
    for line in lines:
        axes.step(line.rows["reads"], line.rows["share"], **line.style)
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    axes.set(xlim=(0, None), ylim=(0, 1.02), xlabel="Reads", ylabel="Designs with at least so many")
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    name_lines(figure, lines)
    return figure, table


def error_rates(libraries: pd.DataFrame) -> Drawn:
    rates = {"deletion_rate": "Deleted", "substitution_rate": "Substituted", "insertion_rate": "Inserted"}
    table, timed = libraries[["library", "time", "role", *rates]], libraries["time"].nunique() > 1
    if len(libraries) > _MOST_BARS:
        return _rates_of_many(libraries, rates, timed), table
    figure = new_figure(1.2 + 0.28 * len(libraries))
    names = [
        short(row.library) + (" (control)" if row.role == "control" else f" (time {row.time:g})" * timed)
        for row in libraries.itertuples()
    ]
    colours = [GREY if role == "control" else BLUE if role == "baseline" else ORANGE for role in libraries["role"]]
    for axes, (column, title) in zip(figure.subplots(1, 3, sharey=True), rates.items(), strict=True):
        axes.bar_label(axes.barh(range(len(names)), 100 * libraries[column], color=colours), fmt="%.3f", padding=2)
        axes.set(title=title, xlabel="% of bases", xlim=(0, 135 * libraries[column].fillna(0).max() or 1))
        name_rows(axes, names)
    return figure, table


def _rates_of_many(libraries: pd.DataFrame, rates: dict[str, str], timed: bool) -> Figure:
    """By condition, and by time or else by their place in the sample sheet."""
    figure, conditions = new_figure(2.9), libraries["condition"]
    places = libraries.assign(x=libraries["time"] if timed else 1 + np.arange(len(libraries)))
    groups = places.groupby(conditions * int(conditions.nunique() <= MOST_NAMED), sort=False)
    lines = [
        Line(short(name) or "Shared", rows, {"color": colour, "marker": "o", "markersize": 2.5, "linestyle": ""})
        for (name, rows), colour in zip(groups, PALETTE, strict=False)
    ]
    for axes, (column, title) in zip(figure.subplots(1, 3), rates.items(), strict=True):
        for line in lines:
            axes.plot(line.rows["x"], 100 * line.rows[column], **line.style)
        top = 115 * libraries[column].fillna(0).max() or 1
        axes.set(title=f"{title}, % of bases", xlabel="Time" if timed else "Library", ylim=(0, top))
    name_lines(figure, lines)
    return figure


def error_positions(positions: pd.DataFrame) -> Drawn:
    table = positions[(positions["position"] >= 0) & (positions["reads"] > 0)]
    table = table.assign(percent=100 * table["errors"] / table["reads"])
    figure = new_figure(6)
    panels = figure.subplots(len(TYPE_NAMES), sharex=True)
    for axes, (kind, title) in zip(panels, TYPE_NAMES.items(), strict=True):
        lines = library_lines(table[table["type"] == kind], table["library"])
        for line in lines:
            axes.plot(line.rows["position"] + 1, line.rows["percent"], **{"linewidth": 0.9} | line.style)
        axes.set(title=title, ylim=(0, None), xmargin=0.005)
    number_bases(panels[-1])
    figure.supylabel("Events per 100 reads", fontsize="medium")
    name_lines(figure, lines)
    return figure, table
