"""Figures of the corrected effects, the site model and storage."""

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from damagepath.report.figures.style import (
    BLUE,
    GREY,
    HALF_PAGE,
    LIGHT,
    ORANGE,
    RED,
    TYPE_NAMES,
    Drawn,
    name_rows,
    new_figure,
)
from damagepath.stats.linear import Z_95

_PARTS = {
    "total": ("Total", "total"),
    "direct": ("Direct", "gamma"),
    "mediated": ("Through baseline damage", "indirect"),
}
_MOST_LABELS = 8


def effects(corrected: pd.DataFrame, fit: pd.Series) -> Drawn:
    plain = pd.DataFrame(
        [(part, fit[name], fit[f"{name}_se"]) for part, (_, name) in _PARTS.items()], columns=["part", "estimate", "se"]
    )
    plain = plain.assign(low=plain["estimate"] - Z_95 * plain["se"], high=plain["estimate"] + Z_95 * plain["se"])
    table = pd.concat(
        [plain.assign(way="paper's"), corrected[plain.columns].assign(way="corrected")], ignore_index=True
    )
    names = {part: title for part, (title, _) in _PARTS.items()} | {
        k: f"of which {v.lower()}" for k, v in TYPE_NAMES.items()
    }
    figure = new_figure(3.5, HALF_PAGE)
    axes = figure.subplots()
    for way, colour, marker, shift, title in (
        ("paper's", ORANGE, "s", -0.17, "The paper's way, from the selected contexts"),
        ("corrected", BLUE, "o", 0.17, "Corrected for the noise of the reads"),
    ):
        rows = table[table["way"] == way]
        y = rows["part"].map(list(names).index) + shift * rows["part"].isin(list(_PARTS))
        axes.hlines(y, rows["low"], rows["high"], color=colour, linewidth=1.4)
        axes.plot(rows["estimate"], y, marker, color=colour, ms=4.5, label=title)
    axes.axhspan(-0.6, len(_PARTS) - 0.5, color=LIGHT, zorder=0, linewidth=0)
    axes.axvline(0, color=GREY, linewidth=0.6, linestyle="--")
    axes.set_xlabel("Log hazard ratio per unit of exposure")
    name_rows(axes, list(names.values()))
    figure.legend(loc="outside lower center")
    return figure, table


def site_slopes(shared: pd.DataFrame, contexts: pd.DataFrame) -> Drawn:
    contexts = contexts.assign(type=contexts["mediator"].str.partition("_")[2])
    figure = new_figure(2.9)
    alike, beyond = figure.subplots(1, 2, sharey=True, width_ratios=(1, 2))
    rows, y = shared.set_index("type").loc[list(TYPE_NAMES)], np.arange(len(TYPE_NAMES))
    alike.hlines(y, rows["low"], rows["high"], color=BLUE, linewidth=1.4)
    alike.plot(rows["slope"], y, "o", color=BLUE, ms=4)
    place = contexts["type"].map(list(TYPE_NAMES).index) + (np.arange(len(contexts)) // len(TYPE_NAMES) - 31.5) / 110
    found = contexts[contexts["significant"]].sort_values("p_adjusted", kind="stable")
    beyond.plot(contexts["slope"], place, "o", color="#AAAAAA", ms=2, mew=0)
    beyond.hlines(place[found.index], found["low"], found["high"], color=RED, linewidth=0.7)
    beyond.plot(found["slope"], place[found.index], "o", color=RED, ms=3)
    for kind, own in found.groupby("type"):
        names = " ".join(own["mediator"].str[:3][:_MOST_LABELS]) + " …" * (len(own) > _MOST_LABELS)
        beyond.text(
            0.99,
            list(TYPE_NAMES).index(kind) + 0.5,
            names,
            transform=beyond.get_yaxis_transform(),
            ha="right",
            color=RED,
            size=7,
        )
    for axes, title in ((alike, "All contexts alike"), (beyond, "Each context beyond that (red: significant)")):
        axes.axvline(0, color=GREY, linewidth=0.6, linestyle="--")
        axes.set(title=title)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        name_rows(axes, list(TYPE_NAMES.values()))
    figure.supxlabel("Change in the log of the errors per site, for one unit of the exposure", fontsize="medium")
    return figure, pd.concat([shared, contexts])[["type", "mediator", "rate", "slope", "low", "high", "p_adjusted"]]


def storage(rates: pd.DataFrame, loss: pd.DataFrame) -> Drawn:
    titles = TYPE_NAMES | {"fragments": "Fragments, of the reads"}
    shown = rates[rates["measure"].isin(list(titles))]
    table = pd.concat([shown, loss.rename(columns={"slope": "rate"}).assign(measure="molecules")])
    table = table[["measure", "library", "time", "role", "rate", "low", "high"]]
    titles |= {"molecules": "Log share of the reads,\nper unit of the exposure"}
    figure = new_figure(3.8)
    panels = figure.subplots(2, 4).ravel()
    for axes, (measure, title) in zip(panels, titles.items(), strict=False):
        own, scale = table[table["measure"] == measure].sort_values("time"), 1 if measure == "molecules" else 100
        axes.plot(scale * own[own["role"] != "control"].groupby("time")["rate"].mean(), color=BLUE, lw=1)
        for rows, colour, form, name in (
            (own[own["role"] != "control"], BLUE, "o", "Baseline and follow-ups"),
            (own[own["role"] == "control"], ORANGE, "s", "Unaged control"),
        ):
            axes.plot(rows["time"], scale * rows["rate"], form, color=colour, ms=3, label=name if len(rows) else None)
            axes.vlines(rows["time"], scale * rows["low"], scale * rows["high"], color=colour, lw=0.8)
        axes.set_title(title + " (%)" * (scale == 100), size=8)
        axes.yaxis.set_major_locator(MaxNLocator(3))
        if scale == 100:
            axes.set_ylim(0, 115 * min(own[["rate", "high"]].max().max(), 2 * own["rate"].max()) or 1)
    panels[-1].axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center", fontsize=7)
    figure.supxlabel("Time in storage", fontsize="medium")
    return figure, table
