"""Figures of the profile: the spectrum, errors by base, length and homopolymer, and coverage against GC."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from damagepath.designs.contexts import BASES, CONTEXTS, LONGEST_RUN
from damagepath.files.tables import read_table
from damagepath.report.figures import overview
from damagepath.report.figures.style import (
    BLUE,
    GREEN,
    GREY,
    LIGHT,
    MOST_NAMED,
    ORANGE,
    RED,
    TYPE_NAMES,
    Drawings,
    Drawn,
    Line,
    library_lines,
    name_lines,
    new_figure,
    short,
)
from damagepath.stored import Stored

_BASE_COLOURS = dict(zip(BASES, (GREEN, BLUE, ORANGE, RED), strict=True))
# As in mutational signatures: by the base that is hit, and then by the bases before and after it.
_ORDER = sorted(CONTEXTS, key=lambda context: (context[1], context))
_MARKERS = "os^vD<>"
_DOTS: dict[str, Any] = {"marker": "o", "markersize": 2, "linestyle": ""}
_MARKED: dict[str, Any] = {"marker": "o", "markersize": 3, "linewidth": 1}
_LINE: dict[str, Any] = {"linestyle": "-", "linewidth": 0.7}


def drawings(stored: Stored) -> Drawings:
    accounting = stored.read("accounting")

    def usable(*files: str) -> pd.DataFrame:
        table = pd.concat(map(read_table, files))
        return table[table["library"].isin(accounting["library"][~accounting["shallow"]])]

    return {
        "overview": lambda: (
            overview.libraries(accounting, stored.read("evenness"))
            if len(accounting) > 1
            else overview.one_library(read_table(stored.each("positions")[0]))
        ),
        "spectrum": lambda: spectrum(usable(stored["site_spectrum"])),
        "error_bases": lambda: error_bases(usable(stored["error_bases"])),
        "homopolymers": lambda: homopolymers(usable(stored["homopolymers"])),
        "distributions": lambda: distributions(
            usable(stored["deletion_runs"]), usable(stored["errors_a_read"]), usable(*stored.each("lengths"))
        ),
        "coverage_gc": lambda: coverage_gc(usable(stored["coverage_gc"])),
    }


def spectrum(table: pd.DataFrame) -> Drawn:
    """Bars for the first library, and marks for the others. Of many, the bars are the median."""
    figure, names = new_figure(6.6), list(table["library"].unique())
    panels, x, many = figure.subplots(len(TYPE_NAMES)), np.arange(len(_ORDER)), len(names) > MOST_NAMED
    for axes, (kind, title) in zip(panels, TYPE_NAMES.items(), strict=True):
        own = table[table["type"] == kind]
        rates = 100 * own.pivot(index="library", columns="context", values="rate").loc[names, _ORDER]
        first = 100 * own[own["library"] == names[0]].set_index("context").loc[_ORDER, ["rate", "low", "high"]].T
        rate, low, high = (rates.quantile([0.5, 0.1, 0.9]) if many else first).to_numpy()
        axes.vlines(x, 0, rate, colors=[_BASE_COLOURS[context[1]] for context in _ORDER], linewidth=5)
        axes.vlines(x, low, high, color="black", linewidth=0.6)
        # A context with hardly any site must not set the scale.
        top = np.nanmax(np.minimum(high, 1.5 * np.nanmax(rate, initial=0)), initial=0)
        for marker, name in zip(_MARKERS, [] if many else names[1:], strict=False):
            axes.plot(x, rates.loc[name], marker, ms=2.5, color="black", mfc="white", mew=0.5)
            top = np.nanmax(rates.loc[name], initial=top)
        axes.set(xlim=(-0.7, len(x) - 0.3), ylim=(0, 1.05 * top or 1), xticks=[])
        if table["rate"][table["type"] == kind].isna().all():
            title += ": no site can show them"
        axes.set_title(title, pad=20 if axes is panels[0] else 3)
        axes.yaxis.set_major_locator(MaxNLocator(3))
    for k, base in enumerate(BASES):
        place = panels[0].get_xaxis_transform()
        panels[0].plot(
            [16 * k - 0.3, 16 * k + 15.3], [1.05] * 2, color=_BASE_COLOURS[base], lw=3, transform=place, clip_on=False
        )
        panels[0].text(16 * k + 7.5, 1.09, base, transform=place, ha="center", weight="bold")
    for place_x, context in enumerate(_ORDER):
        look = {"rotation": 90, "ha": "center", "va": "top", "size": 6.5, "family": "monospace"}
        panels[-1].text(place_x, -0.04, context, look, transform=panels[-1].get_xaxis_transform())
    figure.supylabel("Errors per 100 sites", fontsize="medium")
    if many:
        figure.supxlabel(f"\nThe median of {len(names)} libraries; lines span the middle 80 % of them", size="medium")
    elif len(names) > 1:
        others, title = list(map(short, names[1:])), f"Bars: {short(names[0])}"
        figure.legend(panels[-1].lines, others, loc="outside lower center", ncols=3, title=title)
    return figure, table


def error_bases(table: pd.DataFrame) -> Drawn:
    """The substitution matrix, with deletions as its last column and insertions as its last row."""
    libraries, letters = list(table.groupby("library", sort=False)), [*BASES, "-"]
    if len(libraries) > 3:
        median = table.groupby(["ref", "alt"], as_index=False)["rate"].median()
        libraries = [(f"Median of {len(libraries)}", median)]
    figure = new_figure(2.7, max(2.4 * len(libraries), 3.6))
    top = 100 * np.nanmax([rows["rate"].fillna(0).max() for _, rows in libraries]) or 1
    for (name, rows), axes in zip(libraries, figure.subplots(1, len(libraries), squeeze=False)[0], strict=True):
        values = 100 * rows.pivot(index="ref", columns="alt", values="rate").loc[letters, letters].to_numpy()
        axes.set_facecolor(LIGHT)
        axes.pcolormesh(np.arange(6) - 0.5, np.arange(6) - 0.5, values, cmap="Blues", vmin=0, vmax=top)
        for (y, x), value in np.ndenumerate(values):
            if np.isfinite(value):
                axes.text(
                    x,
                    y,
                    f"{value:.3f}",
                    ha="center",
                    va="center",
                    size=7,
                    color="white" if value > 0.6 * top else "black",
                )
        axes.set_xticks(range(5), [*BASES, "none"])
        axes.set_yticks(range(5), [*BASES, "none"])
        axes.set(ylim=(4.5, -0.5), title=short(name, 18), xlabel="Base in the read", ylabel="Base in the design")
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0)
    return figure, table


def homopolymers(table: pd.DataFrame) -> Drawn:
    figure = new_figure(2.5)
    # A kind of error that the designs hide has no rate, and no panel.
    groups = table.dropna(subset="rate").groupby("group", sort=False)
    panels = figure.subplots(1, max(len(groups), 1), squeeze=False)[0]
    for axes, (group, own) in zip(panels, groups, strict=False):
        for line in library_lines(own, table["library"]):
            _with_intervals(axes, line, line.rows["length"], 100 * line.rows[["rate", "low", "high"]])
        axes.set(title=group.capitalize(), xlabel="Homopolymer length", ylim=(0, None))
        lengths = sorted(set(own["length"]))
        axes.set_xticks(lengths, [f"{length}{'+' * (length == LONGEST_RUN)}" for length in lengths])
    panels[0].set_ylabel("Errors per 100 bases")
    name_lines(figure, library_lines(table, table["library"]))
    return figure, table


def _with_intervals(axes: Axes, line: Line, x: pd.Series, values: pd.DataFrame) -> None:
    """The columns of `values` are the estimate and its bounds. Many libraries have no room for those."""
    y, low, high = values.to_numpy().T
    axes.plot(x, y, **_MARKED | line.style)
    if "alpha" not in line.style:
        axes.vlines(x, low, high, color=line.style["color"], lw=0.7)


def distributions(runs: pd.DataFrame, errors: pd.DataFrame, lengths: pd.DataFrame) -> Drawn:
    parts = {
        "deletion length": runs.rename(columns={"length": "value", "errors": "count"}),
        "errors a read": errors.rename(columns={"errors": "value", "reads": "count"}),
        "read length": lengths.rename(columns={"length": "value", "reads": "count"}),
        "insert length": lengths.rename(columns={"length": "value", "inserts": "count"}),
    }
    table = pd.concat(rows.assign(of=name) for name, rows in parts.items())[
        ["library", "of", "value", "count", "expected"]
    ]
    table = table[table["count"] > 0]
    figure = new_figure(4.4)
    panels = figure.subplots(2, 2).ravel()
    for axes, name in zip(panels, parts, strict=True):
        own = table[table["of"] == name]
        for column, rows, look in (
            ("count", own, _DOTS),
            ("expected", own[own["expected"] > 0.1], _LINE),
        ):
            shares = rows.assign(share=np.log10(rows[column] / rows.groupby("library")[column].transform("sum")))
            for line in library_lines(shares, table["library"]):
                axes.plot(line.rows["value"], line.rows["share"], **line.style | look)
        # Logarithms on a plain axis, since a logarithmic one takes several times as long to draw.
        axes.set(title="Errors per read (line: Poisson)" if name == "errors a read" else name.capitalize())
        of_what = "deletions" if name == "deletion length" else "reads"
        axes.set(xlabel="Errors" if name == "errors a read" else "Bases", ylabel=f"Share of the {of_what}")
        axes.set_ylim(min(axes.get_ylim()[0], -1.1), 0.15)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"{100 * 10**power:g}%"))
    name_lines(figure, library_lines(errors, table["library"]))
    return figure, table


def coverage_gc(table: pd.DataFrame) -> Drawn:
    figure = new_figure(2.5)
    depth, lost = figure.subplots(1, 2)
    lines = library_lines(table, table["library"])
    for line in lines:
        rows, look = line.rows, _MARKED | line.style
        _with_intervals(depth, line, 100 * rows["gc"], rows[["depth", "low", "high"]])
        lost.plot(100 * rows["gc"], 100 * rows["no_reads"] / rows["designs"], **look)
    depth.axhline(1, color=GREY, lw=0.6, zorder=0)
    depth.set(title="Reads, over the pool's mean", xlabel="GC content (%)", ylim=(0, 1.1 * depth.get_ylim()[1]))
    lost.set(title="Designs without a read (%)", xlabel="GC content (%)", ylim=(0, max(1.1 * lost.get_ylim()[1], 0.1)))
    name_lines(figure, lines)
    return figure, table
