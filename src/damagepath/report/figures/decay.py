"""The figure of the DNA that is left over time."""

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from damagepath.files.tables import read_metadata
from damagepath.report.figures.style import GREY, HALF_PAGE, Drawings, Drawn, line_style, new_figure, short
from damagepath.stored import Stored

_MOST_ACROSS = 3


def drawings(stored: Stored) -> Drawings:
    unit = read_metadata(stored["decay"])["time_unit"]
    return {"decay": lambda: left_over_time(stored.read("amounts"), stored.read("decay"), unit)}


def left_over_time(course: pd.DataFrame, decay: pd.DataFrame, unit: str) -> Drawn:
    """A panel for each temperature at which several conditions are compared."""
    apart = decay["best"].sum() > 1
    named = decay["medium"] if apart and decay["medium"].all() else decay["condition"]
    names, panels = (
        list(named.unique()),
        list(decay.assign(name=named).groupby(decay["temperature"] if apart else named * 0)),
    )
    across = min(len(panels), _MOST_ACROSS)
    down = -(-len(panels) // across)
    figure = new_figure(1.4 + 1.9 * down, HALF_PAGE + 0.4 * (across - 1))
    grid = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, (temperature, conditions) in zip(grid, panels, strict=False):
        for row in conditions.itertuples():
            own, style = course[course["condition"] == row.condition], line_style(names.index(row.name))
            axes.plot(own["time"], 100 * own["left"], linewidth=1.1, **style)
            for below, rows in own.groupby("below_limit"):
                low = rows["left" if below else "left_low"]
                axes.vlines(rows["time"], 100 * low, 100 * rows["left_high"], style["color"], linewidth=0.7)
                axes.plot(
                    rows["time"],
                    100 * rows["left"],
                    "v" if below else "o",
                    color=style["color"],
                    ms=4 if below else 2.5,
                )
        axes.axvline(decay["time"].iloc[0], color=GREY, linewidth=0.6, linestyle=":")
        axes.set(yscale="log", title=f"{temperature:g} °C" if apart else "")
        axes.xaxis.set_major_locator(MaxNLocator(5 - across // 2 * 2))
        axes.yaxis.set(
            major_formatter=FuncFormatter(
                lambda value, _: np.format_float_positional(value, 2, fractional=False, trim="-")
            ),
            minor_formatter=NullFormatter(),
        )
    for axes in grid[len(panels) :]:
        axes.axis("off")
    grid[0].set_ylabel("DNA left (%)")
    figure.supxlabel("Time in storage" + f" ({unit})" * bool(unit), fontsize="medium")
    if len(names) > 1:
        handles = [Line2D([], [], **line_style(k)) for k in range(len(names))]
        figure.legend(handles, [short(name, 18) for name in names], loc="outside upper center", ncols=3)
    return figure, course
