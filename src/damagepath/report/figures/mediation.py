"""Figures of a mediation model on any table."""

import numpy as np
import pandas as pd

from damagepath.report.figures.style import (
    BLUE,
    GREY,
    HALF_PAGE,
    LIGHT,
    ORANGE,
    RED,
    Drawn,
    name_rows,
    new_figure,
    short,
)
from damagepath.stats.linear import Z_95

_MOST_ROWS, _MOST_LABELS = 30, 8
_WORLDS = {
    "unexposed": ("Reference", BLUE, "-"),
    "direct": ("Exposed, direct path only", GREY, "--"),
    "exposed": ("Exposed", RED, "-"),
}
_SUMS = {
    "total": "Total",
    "gamma": "Direct",
    "indirect_all": "Through all mediators",
    "indirect": "Through the selected",
}


def risk_curves(curves: pd.DataFrame, risks: pd.DataFrame, time: str) -> Drawn:
    figure = new_figure(4.2, HALF_PAGE)
    upper, lower = figure.subplots(2, height_ratios=(3, 1.1))
    for name, (title, colour, dashes) in _WORLDS.items():
        upper.step(curves["time"], 100 * curves[name], where="post", color=colour, linestyle=dashes, label=title)
    horizon = risks["horizon"].iloc[0]
    upper.axvline(horizon, color=GREY, linewidth=0.6)
    upper.set(xlabel=short(time), ylabel="Risk of an event, %", ylim=(0, None), xmargin=0)
    figure.legend(loc="outside upper center", ncols=3, columnspacing=1, handlelength=1.6)
    parts = 100 * risks.set_index("part").loc[["total", "direct", "mediated"], ["estimate", "low", "high"]]
    lower.hlines(range(3), parts["low"], parts["high"], color="black", linewidth=1.2)
    lower.plot(parts["estimate"], range(3), "D", ms=4, color="black")
    lower.axvline(0, color=GREY, linewidth=0.6, linestyle="--")
    lower.set_xlabel(f"Difference in risk by time {horizon:g}, percentage points")
    name_rows(lower, parts.index.str.capitalize())
    return figure, curves


def factors(table: pd.DataFrame) -> Drawn:
    figure, rows = new_figure(1.1 + 0.17 * len(table)), np.arange(len(table))
    shares, links, betas = figure.subplots(1, 3, sharey=True)
    shares.barh(rows, 100 * table["variance_share"], color=GREY)
    links.barh(rows, table["correlation"], color=BLUE)
    betas.errorbar(table["beta"], rows, xerr=Z_95 * table["beta_se"], fmt="o", ms=3, lw=1, color=RED)
    for axes in (links, betas):
        axes.axvline(0, color=GREY, linewidth=0.6)
    shares.set_xlabel("Share of the mediators' variance, %")
    links.set(xlabel="Correlation with the exposure", xlim=(-1, 1))
    betas.set_xlabel("Log hazard ratio per SD")
    name_rows(shares, [f"Factor {number}" for number in table["factor"]])
    return figure, table


def forest(pathways: pd.DataFrame, fit: pd.Series) -> Drawn:
    sums = pd.DataFrame(
        [(title, fit[name], fit[f"{name}_se"], "sum") for name, title in _SUMS.items()],
        columns=["effect_of", "estimate", "se", "kind"],
    )
    chosen = pathways[pathways["selected"]].sort_values("p_adjusted", kind="stable")[:_MOST_ROWS]
    chosen = chosen.sort_values("effect", ascending=False)
    kinds = np.where(chosen["significant"], "significant", "selected")
    columns = {"effect_of": chosen["mediator"], "estimate": chosen["effect"], "se": chosen["effect_se"], "kind": kinds}
    table = pd.concat([sums, pd.DataFrame(columns)] if len(chosen) else [sums], ignore_index=True)
    table = table.assign(low=table["estimate"] - Z_95 * table["se"], high=table["estimate"] + Z_95 * table["se"])
    figure = new_figure(1.0 + 0.22 * len(table))
    axes = figure.subplots()
    looks = {
        "sum": ("black", "D", None),
        "significant": (RED, "o", "Significant mediator"),
        "selected": (GREY, "o", "Selected, not significant"),
    }
    for kind, rows in table.groupby("kind", sort=False):
        colour, marker, title = looks[kind]
        axes.hlines(rows.index, rows["low"], rows["high"], color=colour, linewidth=1.2)
        axes.scatter(rows["estimate"], rows.index, s=18, color=colour, marker=marker, label=title, zorder=3)
    for y, row in enumerate(table.itertuples()):
        interval = f" ({row.low:.3g} to {row.high:.3g})" if np.isfinite(row.se) else ""
        axes.text(1.02, y, f"{row.estimate:.3g}{interval}", transform=axes.get_yaxis_transform(), va="center")
    axes.axvline(0, color=GREY, linewidth=0.6, linestyle="--")
    axes.axhspan(-0.6, len(sums) - 0.5, color=LIGHT, zorder=0, linewidth=0)
    axes.set_xlabel("Log hazard ratio for one unit of the exposure")
    name_rows(axes, list(map(short, table["effect_of"])))
    if len(chosen):
        figure.legend(loc="outside lower center", ncols=2)
    return figure, table


def alpha_against_beta(pathways: pd.DataFrame) -> Drawn:
    """On the scale of standard errors, since mediators have units of their own."""
    table = pathways[["mediator", "selected", "significant"]].assign(
        z_alpha=pathways["alpha"] / pathways["alpha_se"], z_beta=pathways["beta_added"] / pathways["beta_added_se"]
    )
    table = table.dropna()
    table = table.iloc[np.argsort(-table[["z_alpha", "z_beta"]].abs().min(axis="columns").to_numpy(), kind="stable")]
    figure = new_figure(4.4)
    axes = figure.subplots()
    for rows, colour, size, title in (
        (table[~table["selected"]], "#AAAAAA", 2.5, "Not selected"),
        (table[table["selected"] & ~table["significant"]], BLUE, 4, "Selected"),
        (table[table["significant"]], ORANGE, 5, "Significant"),
    ):
        title = f"{title} ({len(rows):,})"
        axes.plot(rows["z_alpha"], rows["z_beta"], "o", ms=size, mew=0, color=colour, label=title, rasterized=True)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.margins(0.12)
    placed: list[np.ndarray] = []
    spans = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    for row in table[table["significant"]][:_MOST_LABELS].itertuples():
        place = np.array([row.z_alpha, row.z_beta]) / spans
        if all((np.abs(place - other) > (0.12, 0.035)).any() for other in placed):
            axes.annotate(short(row.mediator), (row.z_alpha, row.z_beta), (4, 2), textcoords="offset points", size=7)
            placed.append(place)
    axes.set(xlabel="Exposure to mediator: alpha over its error", ylabel="Mediator to hazard: beta over its error")
    figure.legend(loc="outside lower center", ncols=3)
    return figure, table
