"""Figures of the checks."""

import numpy as np
import pandas as pd
from matplotlib.ticker import PercentFormatter

from damagepath.report.figures.effects import effects, site_slopes, storage
from damagepath.report.figures.pathways import NO_PATHWAY
from damagepath.report.figures.style import (
    BLUE,
    GREY,
    ORANGE,
    Drawings,
    Drawn,
    empty_figure,
    label,
    name_rows,
    new_figure,
    short,
)
from damagepath.stats.linear import Z_95
from damagepath.stored import Stored


def drawings(stored: Stored) -> Drawings:
    summary = stored.read("summary").iloc[0]
    condition = stored.read("visits")["condition"].iloc[0]
    rates, loss = stored.read("storage_rates"), stored.read("loss")
    return {
        "effects": lambda: effects(stored.read("effects"), summary),
        "site_slopes": lambda: site_slopes(stored.read("shared_rates"), stored.read("context_rates")),
        "storage": lambda: storage(rates[rates["condition"] == condition], loss[loss["condition"] == condition]),
        "composition": lambda: composition(stored.read("composition"), stored.read("verdicts")),
        "noise": lambda: noise(stored.read("noise")),
        "selection": lambda: selection(stored.read("selection"), summary["exposure"]),
    }


def composition(parts: pd.DataFrame, verdicts: pd.DataFrame) -> Drawn:
    table = parts.merge(verdicts[["mediator", "verdict"]]).sort_values("effect", key=np.abs, ascending=False)
    if table.empty:
        return empty_figure(NO_PATHWAY), table
    figure = new_figure(1.3 + 0.26 * len(table))
    axes, rows = figure.subplots(), np.arange(len(table))
    axes.barh(rows - 0.19, table["effect_composition"], 0.38, color=ORANGE, label="Composition: the number of sites")
    axes.barh(rows + 0.19, table["effect_rate"], 0.38, color=BLUE, label="Rate: the errors at a site")
    axes.errorbar(
        table["effect_rate"], rows + 0.19, xerr=Z_95 * table["effect_rate_se"], fmt="none", color="black", lw=0.8
    )
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_xlabel("Part of the mediated effect (log hazard ratio)")
    name_rows(axes, table["mediator"])
    for y, verdict in enumerate(table["verdict"]):
        axes.text(1.02, y, verdict, transform=axes.get_yaxis_transform(), va="center")
    figure.legend(loc="outside lower center", ncols=2)
    return figure, table


def noise(table: pd.DataFrame) -> Drawn:
    figure = new_figure(1.3 + 0.4 * len(table))
    axes, rows = figure.subplots(), np.arange(len(table))
    for shift, column, colour, name in (
        (-0.19, "failing", BLUE, "Observed"),
        (0.19, "failing_expected_molecules", ORANGE, "Expected with no change"),
    ):
        axes.bar_label(axes.barh(rows + shift, table[column], 0.38, color=colour, label=name), fmt="{:,.0f}", padding=2)
    axes.set(xlabel=f"Oligos past the threshold, of {table['oligos'].max():,} analysed", xmargin=0.08)
    name_rows(
        axes,
        [
            f"{short(row.library)} ({'control' if row.role == 'control' else f'time {row.time:g}'})"
            for row in table.itertuples()
        ],
    )
    figure.legend(loc="outside lower center", ncols=2)
    return figure, table


def selection(table: pd.DataFrame, exposure: str) -> Drawn:
    figure = new_figure(1.3 + 0.22 * len(table))
    axes, left = figure.subplots(), np.zeros(len(table))
    fates = {
        "analysed": (BLUE, "Analysed"),
        "baseline_failure": (ORANGE, "Failed at baseline"),
        "low_coverage": (GREY, "Low coverage"),
    }
    for status, (colour, name) in fates.items():
        share = (table[status] / table["designs"]).to_numpy()
        axes.barh(range(len(table)), share, left=left, color=colour, label=name)
        left = left + share
    pool = table.iloc[-1]
    if pd.notna(pool["mean"]):
        axes.set_title(
            f"Mean: {pool['mean']:.4g} in the pool, {pool['mean_past_qc']:.4g} past QC, "
            f"{pool['mean_analysed']:.4g} analysed"
        )
    axes.set(xlim=(0, 1), xlabel="Share of designs", ylabel=label(exposure))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    name_rows(axes, table["group"])
    figure.legend(loc="outside lower center", ncols=3)
    return figure, table
