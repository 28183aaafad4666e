"""Figures of the conditions: side by side at one time, and each over time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from damagepath.report.figures.style import (
    BLUE,
    GREY,
    HALF_PAGE,
    RED,
    WIDTH,
    Drawings,
    Drawn,
    label,
    name_rows,
    new_figure,
    short,
)
from damagepath.stored import Stored

_MOST_PANELS = 16


def drawings(stored: Stored) -> Drawings:
    exposure = label(stored.read("predictors").columns[1])
    titles = {
        "lost": "Further designs lost\nat equal depth",
        "dropouts": "Further dropouts\nat equal depth",
        "drift": "Drift of the shares\nbeyond sampling (%)",
        "errors": "Change in the\nerror rate (%)",
        "exposure": f"Mean change in share\nwith {short(exposure, 14)} (%)",
    }
    return {
        "conditions": lambda: side_by_side(_as_in_the_text(stored.read("conditions"), stored.read("shares")), titles),
        "shares": lambda: over_time(stored.read("loss"), exposure),
    }


def _as_in_the_text(conditions: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """The exposure's effect is that over all follow-ups, which is the one that is claimed."""
    own, table = conditions["measure"] == "exposure", conditions.copy()
    numbers = ["estimate", "low", "high"]
    table.loc[own, numbers] = shares.set_index("condition").loc[table["condition"][own], numbers].to_numpy()
    return table


def _shown(measure: str, values: pd.Series) -> pd.Series:
    return (
        values
        if measure in ("lost", "dropouts")
        else 100 * (values if measure == "drift" else np.expm1(values.clip(upper=5)))
    )


def side_by_side(table: pd.DataFrame, titles: Mapping[str, str]) -> Drawn:
    order = table[table["measure"] == ("drift" if "drift" in set(table["measure"]) else "exposure")].sort_values(
        "estimate", kind="stable"
    )
    timed = order["time"].nunique() > 1 or len(order) == 1
    names = [
        f"{short(row.condition, 20)}{f', time {row.time:g}' * timed}".removeprefix(", ") for row in order.itertuples()
    ]
    measures = [name for name in titles if name in set(table["measure"])]
    figure = new_figure(1.3 + 0.2 * len(order), 1.3 + 1.4 * max(len(measures), 2))
    for axes, measure in zip(figure.subplots(1, len(measures), sharey=True, squeeze=False)[0], measures, strict=True):
        rows = table[table["measure"] == measure].set_index("condition").loc[order["condition"]]
        colours, y = np.where(rows["worse"], RED, BLUE), np.arange(len(rows))
        value, low, high = (_shown(measure, rows[name]) for name in ("estimate", "low", "high"))
        axes.hlines(y, low, high, colours, linewidth=1.2)
        axes.scatter(value, y, 16, colours, zorder=3)
        axes.axvline(0, color=GREY, linewidth=0.6, linestyle="--")
        axes.set_xlabel(titles[measure], size=8)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        name_rows(axes, names)
    if not timed and len(order):
        figure.axes[0].set_title(f"By time {order['time'].iloc[0]:g}", size=8.5)
    return figure, table


def over_time(loss: pd.DataFrame, exposure: str) -> Drawn:
    """A panel for each condition, on common axes, with a mark for each tube."""
    conditions = list(loss["condition"].unique())[:_MOST_PANELS]
    columns = min(len(conditions), 4)
    rows = -(-len(conditions) // columns)
    figure = new_figure(1.6 + 1.3 * rows, WIDTH if columns > 1 else HALF_PAGE)
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, name in zip(panels, conditions, strict=False):
        own = loss[loss["condition"] == name].assign(change=_shown("exposure", loss["slope"]))
        series, controls, odd = own[own["role"] != "control"], own[own["role"] == "control"], own[own["unlike"] != ""]
        axes.axhline(0, color=GREY, linewidth=0.6, linestyle="--")
        axes.plot(series.groupby("time")["change"].mean(), color=BLUE, linewidth=1)
        axes.plot(series["time"], series["change"], "o", color=BLUE, ms=2.5)
        axes.plot(controls["time"], controls["change"], "s", color=GREY, ms=3)
        axes.plot(odd["time"], odd["change"], "o", color=RED, ms=6, mfc="none")
        axes.set_title(short(name), size=8.5)
        axes.xaxis.set_major_locator(MaxNLocator(4))
    for axes in panels[len(conditions) :]:
        axes.axis("off")
    figure.supxlabel("Time in storage", fontsize="medium")
    figure.supylabel(f"Change in share (%) with {exposure}", fontsize="medium")
    return figure, loss[["condition", "library", "time", "role", "slope", "low", "high", "drift", "dropouts", "unlike"]]
