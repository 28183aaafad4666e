"""The simulation study's figure, and its tables in the paper's arrangement."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.files.atomic import write_text
from damagepath.files.tables import read_table
from damagepath.report.figures.style import BLUE, GREY, ORANGE, Drawn, empty_figure, new_figure, save_figures
from damagepath.simulate.settings import DISTRIBUTIONS, SETTINGS

_METHODS = {"tuned": (BLUE, "o", "tuned"), "paper": (ORANGE, "s", "paper"), "survhima": (GREY, "^", "survHIMA")}
_DIGITS = {"mse": 5, "bias": 4, "fdr": 4, "power": 4}
_ADDED_METRICS = ["fdr", "any_false", "false_alpha_only", "false_beta_only", "false_neither", "null_alphas_rejected"]
_ADDED_METRICS += [
    "power",
    "bias",
    "mse",
    "coverage",
    "alpha_ratio",
    "gamma",
    "gamma_covered",
    "indirect_all_bias",
    "censoring",
]


def write_outputs(results: str, folder: Path) -> None:
    table = read_table(results)
    save_figures({"fdr_power": lambda: fdr_and_power(table)}, folder, simulated=True)
    write_text(folder / "tables.md", "\n\n".join(_sections(table)) + "\n")


def fdr_and_power(results: pd.DataFrame) -> Drawn:
    table = results[results["setting"].str.startswith("normal-") & results["metric"].isin(["fdr", "power"])]
    if table.empty:
        return empty_figure("The normal setting was not run."), table
    figure = new_figure(4.6)
    panels = figure.subplots(2, 2, sharey="row")
    for (row, column), axes in np.ndenumerate(panels):
        metric, censoring = ("fdr", "power")[row], (20, 40)[column]
        for shift, (method, (colour, marker, name)) in enumerate(_METHODS.items(), start=-1):
            own = table[(table["metric"] == metric) & (table["method"] == method)].set_index("setting")
            own = 100 * own[["value", "mc_error", "published"]].reindex(
                [f"normal-n{n}-c{censoring}" for n in (500, 1000)]
            )
            x = np.arange(2) + 0.22 * shift
            axes.errorbar(
                x,
                own["value"],
                1.96 * own["mc_error"],
                fmt=marker,
                color=colour,
                label=name,
                markersize=5,
                clip_on=False,
            )
            axes.plot(
                x + 0.07, own["published"], "x", color="black", markersize=4, label="published" if shift == 1 else None
            )
        axes.set_xticks(range(2), ["n = 500", "n = 1000"])
        axes.set(xlim=(-0.5, 1.5), title=f"{censoring} % censoring")
    panels[0, 0].set_ylabel("False discovery rate (%)")
    panels[1, 0].set_ylabel("Power (%)")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure, table


def _sections(results: pd.DataFrame) -> Iterator[str]:
    yield "# Simulation study\n\nCells are: ours (Monte Carlo error) [published by Li, Wu and Zhang, 2026]."
    results = results.assign(
        cell=[_cell(row) for row in results.itertuples()],
        column=results["setting"].str.partition("-")[2] + " " + results["method"],
    )
    for index, distribution in enumerate(DISTRIBUTIONS):
        own = results[results["setting"].str.startswith(f"{distribution}-")]
        kinds = (
            ("selection frequency", ["frequency"]),
            ("FDR and power", ["fdr", "power"]),
            ("bias and MSE", ["bias", "mse"]),
        )
        for number, (title, metrics) in enumerate(kinds, start=3 * index - 2):
            name = f"Table S{number}: " if index else "Table 1: " if metrics[0] == "bias" else ""
            if len(rows := own[own["metric"].isin(metrics)]):
                yield f"## {name}{title}, {distribution}\n\n{_markdown(rows)}"
    for name, setting in SETTINGS.items():
        rows = results[
            (results["setting"] == name) & (results["mediator"] == "all") & results["metric"].isin(_ADDED_METRICS)
        ]
        if setting.scenario != "paper" and len(rows):
            yield f"## Added setting: {setting.scenario}\n\n{_markdown(rows)}"


def _cell(row: pd.Series) -> str:
    digits = _DIGITS.get(row.metric, 3)
    published = f" [{row.published:.4g}]" if pd.notna(row.published) else ""
    return f"{row.value:.{digits}f} ({row.mc_error:.{digits}f}){published}"


def _markdown(rows: pd.DataFrame) -> str:
    columns = list(rows["column"].unique())
    lines = [["", *columns], ["---"] * (len(columns) + 1)]
    lines.append(["replicates", *map(str, rows.groupby("column")["replicates"].max()[columns])])
    for (mediator, metric), cells in rows.groupby(["mediator", "metric"], sort=False):
        lines.append([f"{metric}, {mediator}", *cells.set_index("column")["cell"].reindex(columns, fill_value="")])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
