"""Figures of the cohort: its flow, survival, thresholds and covariates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.patches import Rectangle

from damagepath.designs.contexts import MEDIATORS
from damagepath.files.tables import read_metadata
from damagepath.report.figures.experiment import experiment
from damagepath.report.figures.style import (
    GREY,
    LIGHT,
    Drawings,
    Drawn,
    label,
    line_style,
    new_figure,
    table_figure,
)
from damagepath.stored import Stored


def drawings(stored: Stored) -> Drawings:
    summary, points = stored.read("summary").iloc[0], stored.read("working_points")
    rules = read_metadata(stored["outcome"])["settings"] | read_metadata(stored["coverage"])["settings"]
    return {
        "experiment": lambda: experiment(
            stored.read("visits"),
            stored.read("split", ["half"])["half"].value_counts(),
            list(stored.read("predictors").columns[1:]),
            stored.read("outcome"),
            len(MEDIATORS),
        ),
        "cohort_flow": lambda: cohort_flow(stored.read("outcome"), rules),
        "survival": lambda: survival(stored.read("survival"), summary["exposure"]),
        "threshold_grid": lambda: threshold_grid(stored.read("thresholds"), points),
        "working_points": lambda: working_points(points),
        "covariates": lambda: covariates(stored.read("covariates")),
    }


def cohort_flow(outcome: pd.DataFrame, rules: Mapping[str, float]) -> Drawn:
    count = (
        outcome["status"]
        .value_counts()
        .reindex(["duplicate", "low_coverage", "baseline_failure", "analysed"], fill_value=0)
    )
    events, past_qc = int(outcome["event"].sum()), count["analysed"] + count["baseline_failure"]
    steps = {
        "designs": len(outcome),
        **count,
        "past_qc": past_qc,
        "events": events,
        "censored": count["analysed"] - events,
    }
    duplicates = f"\nand {count['duplicate']:,} duplicate designs" if count["duplicate"] else ""
    boxes = [
        (0.4, 3, f"{len(outcome):,} designs"),
        (0.4, 2, f"{past_qc:,} past coverage QC\nbaseline reads split in halves"),
        (0.4, 1, f"{count['analysed']:,} analysed"),
        (0.22, 0, f"{events:,} failed at a follow-up"),
        (0.58, 0, f"{steps['censored']:,} censored at the last"),
        (
            0.82,
            2.5,
            f"{count['low_coverage']:,} with low coverage\nunder {rules['min_baseline_reads']} reads at baseline,\n"
            f"or 1 to {rules['min_followup_reads'] - 1} at a follow-up{duplicates}",
        ),
        (
            0.82,
            1.5,
            f"{count['baseline_failure']:,} failed at baseline\nover {rules['phi']:.3g} of half B further than\n"
            f"{rules['tau']:g} of the length from the design",
        ),
        (0.1, 2, "Half A: damage\nspectrum, 320\nmediators"),
    ]
    figure = new_figure(3.8)
    axes = figure.subplots()
    axes.set(xlim=(0, 1), ylim=(-0.3, 3.3))
    axes.axis("off")
    drawn = [
        axes.text(
            x,
            y,
            text,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.6", "fc": LIGHT if k > 4 else "#DCEBF5", "ec": GREY, "lw": 0.6},
        )
        for k, (x, y, text) in enumerate(boxes)
    ]
    for start, end in (
        ((0.4, 3), 1),
        ((0.4, 2), 2),
        ((0.4, 1), 3),
        ((0.4, 1), 4),
        ((0.4, 2.5), 5),
        ((0.4, 1.5), 6),
        ((0.4, 2), 7),
    ):
        arrow = {"arrowstyle": "-|>", "color": GREY, "patchB": drawn[end].get_bbox_patch(), "shrinkA": 0}
        axes.annotate("", boxes[end][:2], start, arrowprops=arrow, zorder=0)
    return figure, pd.DataFrame({"step": list(steps), "oligos": list(steps.values())})


def survival(
    curves: pd.DataFrame, exposure: str, time: str = "Time in storage", share: str = "Share of oligos not yet failed"
) -> Drawn:
    figure = new_figure(3.2)
    axes = figure.subplots()
    for index, (name, rows) in enumerate(curves.groupby("group", sort=False)):
        # The last step is drawn a little way out, or its interval would have no width.
        rows = pd.concat([rows, rows[-1:].assign(time=1.06 * rows["time"].max())])
        style = line_style(index)
        # With delayed entry nobody is at risk at time 0.
        size = (
            f"n = {rows['at_risk'].max():,}" if rows["at_risk"].iloc[0] else f"up to {rows['at_risk'].max():,} at risk"
        )
        axes.step(rows["time"], rows["survival"], where="post", label=f"{name} ({size})", **style)
        axes.fill_between(rows["time"], rows["low"], rows["high"], step="post", color=style["color"], alpha=0.15, lw=0)
    if curves["time"].nunique() <= 12:
        axes.set_xticks(curves["time"].unique())
    axes.set(xlabel=time, ylabel=share, xmargin=0)
    figure.legend(title=label(exposure), loc="outside right center")
    return figure, curves


def threshold_grid(grid: pd.DataFrame, points: pd.DataFrame) -> Drawn:
    table = grid.merge(points[["tau", "phi", "significant"]], how="left")
    taus, phis = np.unique(table["tau"]).tolist(), np.unique(table["phi"]).tolist()
    figure = new_figure(1.2 + 0.42 * len(taus))
    axes = figure.subplots()
    for cell in table.itertuples():
        x, y, shade = (
            phis.index(cell.phi),
            taus.index(cell.tau),
            np.nan_to_num(cell.significant) / (table["significant"].max() or 1),
        )
        colour = colormaps["Blues"](0.2 + 0.6 * shade) if cell.admissible else LIGHT
        edge: dict[str, Any] = {"ec": "black", "lw": 2, "zorder": 2} if cell.chosen else {"ec": "white", "lw": 1}
        axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=colour, clip_on=False, **edge))
        if pd.notna(cell.significant):
            text = f"{cell.significant:.0f}" if cell.admissible else f"({cell.significant:.0f})"
            axes.text(
                x, y, text, ha="center", va="center", color="white" if cell.admissible and shade > 0.6 else "black"
            )
    axes.set_xticks(range(len(phis)), [f"{phi:g}" for phi in phis])
    axes.set_yticks(range(len(taus)), [f"{tau:g}" for tau in taus])
    axes.set(
        xlim=(-0.5, len(phis) - 0.5), ylim=(len(taus) - 0.5, -0.5), title="Significant pathways (grey: not admissible)"
    )
    axes.set(
        xlabel="phi: share of low-quality reads at which an oligo fails", ylabel="tau: distance of\na low-quality read"
    )
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    return figure, table


def working_points(points: pd.DataFrame) -> Drawn:
    formats = {
        "tau": ("tau", "{:g}"),
        "phi": ("phi", "{:g}"),
        "n": ("n", "{:,}"),
        "events": ("Events", "{:,}"),
        "censoring": ("Censored", "{:.1%}"),
        "significant": ("Significant", "{:.0f}"),
        "gamma": ("Direct", "{:.3f}"),
        "indirect": ("Indirect", "{:.3f}"),
    }
    cells = pd.DataFrame({title: points[column].map(form.format) for column, (title, form) in formats.items()})
    cells[""] = np.select([~points["admissible"], points["chosen"]], ["chosen, not admissible", "chosen"], "")
    return table_figure(cells, "Working points"), points


def covariates(table: pd.DataFrame) -> Drawn:
    titles = {"mean": "Mean", "sd": "SD", "min": "Lowest", "max": "Highest"}
    cells = table[list(titles)].map("{:.3g}".format).rename(columns=titles)
    cells.insert(0, "Variable", table["variable"].map(label))
    return table_figure(cells, "Oligos past coverage QC"), table
