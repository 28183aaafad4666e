"""Figures of the mediation model."""

import textwrap
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import Normalize
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path as Curve
from matplotlib.ticker import MaxNLocator

from damagepath.designs.contexts import BASES
from damagepath.report.figures.style import (
    GREY,
    LIGHT,
    Drawings,
    Drawn,
    empty_figure,
    label,
    name_rows,
    new_figure,
    sign_colours,
    strongest_first,
)
from damagepath.stats.linear import Z_95
from damagepath.stored import Stored

NO_PATHWAY = "No pathway is significant."


def drawings(stored: Stored) -> Drawings:
    table, summary = stored.read("pathways"), stored.read("summary").iloc[0]
    return {
        "pathways": lambda: diagram(table, summary),
        "contributions": lambda: contributions(table),
        "coefficients": lambda: coefficients(table),
        "deletion_heatmap": lambda: deletion_heatmap(table),
    }


def diagram(pathways: pd.DataFrame, summary: pd.Series) -> Drawn:
    found = strongest_first(pathways, "significant")[["mediator", "alpha", "beta", "effect"]]
    rows = max(len(found), 1)
    middle, bottom = (rows - 1) / 2, rows + 0.9
    figure = new_figure(1.2 + 0.3 * rows)
    axes = figure.subplots()
    axes.set(xlim=(0, 1), ylim=(bottom + 0.6, -1.5))
    axes.axis("off")

    def box(x: float, y: float, text: str, colour: str) -> None:
        frame = {"boxstyle": "round,pad=0.35", "fc": "white", "ec": colour}
        axes.text(x, y, text, ha="center", va="center", bbox=frame, zorder=4)

    def arrow(
        points: list[tuple[float, float]], codes: list[np.uint8], colour: str, strength: float, head: bool
    ) -> None:
        look: dict[str, Any] = {
            "color": colour,
            "lw": 0.7 + 2.3 * strength,
            "alpha": 0.45 + 0.55 * strength,
            "mutation_scale": 8,
        }
        axes.add_patch(
            FancyArrowPatch(path=Curve(points, [Curve.MOVETO, *codes]), arrowstyle="-|>" if head else "-", **look)
        )

    bend = [Curve.CURVE4] * 3
    for y, (row, colour) in enumerate(zip(found.itertuples(), sign_colours(found["effect"]), strict=True)):
        strength = abs(row.effect) / found["effect"].abs().max()
        arrow(
            [(0.12, middle), (0.22, middle), (0.2, y), (0.3, y), (0.435, y)],
            [*bend, Curve.LINETO],
            colour,
            strength,
            True,
        )
        arrow(
            [(0.5, y), (0.7, y), (0.8, y), (0.76, middle), (0.85, middle)],
            [Curve.LINETO, *bend],
            colour,
            strength,
            False,
        )
        box(0.5, y, row.mediator, colour)
        for x, value in ((0.36, row.alpha), (0.64, row.beta)):
            axes.text(x, y - 0.1, f"{value:.3g}", ha="center", va="bottom", fontsize=7)
    if found.empty:
        axes.text(0.5, 0, NO_PATHWAY, ha="center", va="center", color=GREY)
    else:
        arrow([(0.845, middle), (0.882, middle)], [Curve.LINETO], GREY, 0.7, True)
        for x, title in ((0.36, "alpha"), (0.5, "Damage"), (0.64, "beta")):
            axes.text(x, -1.05, title, ha="center", va="center", weight="bold")
    arrow([(0.07, middle), (0.07, bottom), (0.93, bottom), (0.93, middle + 0.75)], [Curve.LINETO] * 3, GREY, 0.2, True)
    direct = f"Direct effect {summary['gamma']:.3f} (SE {summary['gamma_se']:.3f})"
    axes.text(0.5, bottom - 0.12, direct, ha="center", va="bottom")
    box(0.07, middle, textwrap.fill(label(summary["exposure"]), 12), "black")
    box(0.93, middle, "Storage\nfailure", "black")
    return figure, found


def contributions(pathways: pd.DataFrame) -> Drawn:
    found = strongest_first(pathways, "significant")[["mediator", "effect"]]
    found = found.assign(percent=100 * found["effect"] / pathways["effect"].abs().sum())
    if found.empty:
        return empty_figure(NO_PATHWAY), found
    figure = new_figure(1.0 + 0.2 * len(found))
    axes = figure.subplots()
    axes.bar_label(
        axes.barh(range(len(found)), found["percent"], color=sign_colours(found["effect"])), fmt="%.1f", padding=2
    )
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set(xlabel="Signed share of the summed absolute effects (%)", xmargin=0.1)
    name_rows(axes, found["mediator"])
    return figure, found


def coefficients(pathways: pd.DataFrame) -> Drawn:
    columns = ["mediator", "alpha", "alpha_se", "beta", "beta_se", "effect", "effect_se", "p_joint"]
    found = strongest_first(pathways, "significant")[columns]
    if found.empty:
        return empty_figure(NO_PATHWAY), found
    figure = new_figure(1.2 + 0.2 * len(found))
    panels = {
        "alpha": ("a  Exposure to damage", "alpha (errors per read)"),
        "beta": ("b  Damage to failure", "beta (log hazard ratio)"),
        "effect": ("c  Mediated effect", "alpha times beta"),
    }
    for axes, (column, (title, unit)) in zip(figure.subplots(1, 3, sharey=True), panels.items(), strict=True):
        margin, colours = Z_95 * found[f"{column}_se"], sign_colours(found["effect"])
        axes.hlines(found.index, found[column] - margin, found[column] + margin, color=colours, linewidth=1.2)
        axes.scatter(found[column], found.index, s=14, color=colours, zorder=3)
        axes.axvline(0, color=GREY, linewidth=0.6, linestyle="--")
        axes.set(title=title, xlabel=unit)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.grid(axis="y", color=LIGHT)
        axes.set_axisbelow(True)
        name_rows(axes, found["mediator"])
    for y, p_joint in enumerate(found["p_joint"]):
        stars = "*" * sum(p_joint < level for level in (0.05, 1e-3, 1e-4))
        axes.text(1.02, y, stars, transform=axes.get_yaxis_transform(), va="center")
    return figure, found


def deletion_heatmap(pathways: pd.DataFrame) -> Drawn:
    table = pathways[pathways["mediator"].str.endswith("_del")][["mediator", "selected", "significant", "effect"]]
    starts = ["".join(pair) for pair in product(BASES, repeat=2)]
    values = np.full((4, len(starts)), np.nan)
    figure = new_figure(2.4)
    axes = figure.subplots()
    chosen = table[table["selected"]]
    limit = 1000 * chosen["effect"].abs().max() if len(chosen) else 1
    for row in chosen.itertuples():
        x, y, value = starts.index(row.mediator[:2]), BASES.index(row.mediator[2]), 1000 * row.effect
        values[y, x] = value
        text = f"{value:.{0 if abs(value) >= 100 else 1}f}" + ("\n*" if row.significant else "")
        axes.text(
            x + 0.5,
            y + 0.5,
            text,
            ha="center",
            va="center",
            fontsize=6.5,
            color="white" if abs(value) > 0.65 * limit else "black",
        )
    colours = colormaps["RdBu_r"].with_extremes(bad=LIGHT)
    mesh = axes.pcolormesh(values, cmap=colours, norm=Normalize(-limit, limit), edgecolors="white", linewidth=0.6)
    figure.colorbar(mesh, label="Effect times 1,000", pad=0.02)
    axes.set_xticks(np.arange(len(starts)) + 0.5, starts)
    axes.set_yticks(np.arange(4) + 0.5, list(BASES))
    axes.set(
        ylim=(4, 0),
        xlabel="Base before, and deleted base",
        ylabel="Base after",
        title="Single-base deletions (grey: not selected)",
    )
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    return figure, table
