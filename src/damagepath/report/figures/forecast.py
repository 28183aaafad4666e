"""The figure of usable designs against molecules."""

import pandas as pd
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from damagepath.report.figures.style import GREY, PALETTE, Drawings, Drawn, empty_figure, new_figure
from damagepath.report.text.phrases import rounded
from damagepath.stored import Stored

_MOST_MOLECULES = 1000


def drawings(stored: Stored) -> Drawings:
    return {
        "forecast": lambda: against_molecules(
            stored.read("forecast"), stored.read("margins"), stored.read("recovery_libraries")
        )
    }


def against_molecules(forecast: pd.DataFrame, margins: pd.DataFrame, files: pd.DataFrame) -> Drawn:
    if forecast.empty:
        return empty_figure("This library allows no forecast."), forecast
    figure = new_figure(3.2, 6)
    axes, own = figure.subplots(), margins.iloc[0]
    for colour, (depth, rows) in zip(
        PALETTE, forecast[forecast["molecules"] <= _MOST_MOLECULES].groupby("depth"), strict=False
    ):
        axes.plot(rows["molecules"], 100 * rows["usable"], ":", color=colour, linewidth=1.2)
        within = rows[~rows["beyond_data"]]
        name = rounded(depth) + " (as now)" * bool(rows["own_depth"].any())
        axes.plot(within["molecules"], 100 * within["usable"], color=colour, linewidth=1.4, label=name)
    if own["counted"] and own["molecules"] <= _MOST_MOLECULES:
        axes.plot(own["molecules"], 100 * own["measured"], "o", color="black", ms=4, label="Measured")
    if pd.notna(needed := 100 * (files["needed"] / files["designs"]).max()):
        axes.axhline(needed, color=GREY, linewidth=0.8, linestyle="--")
        axes.text(0.01, needed, "Needed", color=GREY, va="bottom", transform=axes.get_yaxis_transform())
    axes.set(xscale="log", xlabel="Effective molecules per design", ylabel="Usable designs (%)", ylim=(0, 102))
    axes.xaxis.set(major_formatter=StrMethodFormatter("{x:,g}"), minor_formatter=NullFormatter())
    figure.legend(loc="outside right center", title="Reads per design", reverse=True)
    return figure, forecast
