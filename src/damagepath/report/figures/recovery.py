"""The figure of usable designs against depth."""

from dataclasses import replace

import pandas as pd
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from damagepath.report.figures.style import (
    GREY,
    HALF_PAGE,
    Drawings,
    Drawn,
    empty_figure,
    library_lines,
    name_lines,
    new_figure,
)
from damagepath.stored import Stored


def drawings(stored: Stored) -> Drawings:
    return {"recovery": lambda: against_depth(stored.read("recovery_depth"), stored.read("recovery_libraries"))}


def against_depth(curves: pd.DataFrame, files: pd.DataFrame) -> Drawn:
    """Over the whole pool."""
    table = curves[curves["depth"] > 0].groupby(["library", "depth", "reads", "measured"], sort=False)["usable"].sum()
    if table.empty:
        return empty_figure("The depth of these libraries is not known."), table.reset_index()
    first = files[files["library"] == files["library"].iloc[0]]
    table = table.reset_index().assign(percent=lambda rows: 100 * rows["usable"] / first["designs"].sum())
    deepest = table["measured"] & ~table["measured"].shift(-1, fill_value=False)
    figure = new_figure(3.3, HALF_PAGE)
    axes, lines = figure.subplots(), library_lines(table[table["measured"]], files["library"])
    for line in lines:
        axes.plot(line.rows["depth"], line.rows["percent"], **line.style)[0].set_linestyle("-")
    for line in library_lines(table[deepest | ~table["measured"]], files["library"]):
        axes.plot(line.rows["depth"], line.rows["percent"], **line.style)[0].set_linestyle(":")
    for line in library_lines(table[deepest], files["library"]):
        axes.plot(line.rows["depth"], line.rows["percent"], "o", color=line.style["color"], ms=3.5)
    if len(first) == 1 and pd.notna(needed := 100 * (first["needed"] / first["designs"]).item()):
        axes.axhline(needed, color=GREY, linewidth=0.8, linestyle="--")
        axes.text(0.01, needed, "Needed", color=GREY, va="bottom", transform=axes.get_yaxis_transform())
    kind = "Usable designs, at most (%)" if files["upper_bound"].any() else "Usable designs (%)"
    axes.set(xscale="log", xlabel="Mean reads per design", ylabel=kind, ylim=(0, 102))
    axes.xaxis.set(major_formatter=StrMethodFormatter("{x:,g}"), minor_formatter=NullFormatter())
    name_lines(figure, [replace(line, style=line.style | {"linestyle": "-"}) for line in lines])
    return figure, table
