"""The simulation study's figure, and its tables in the paper's arrangement."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from damagepath.files.atomic import write_text
from damagepath.files.tables import read_table
from damagepath.report.figures.style import BLUE, GREEN, GREY, ORANGE, Drawn, empty_figure, new_figure, save_figures
from damagepath.simulate.settings import DISTRIBUTIONS, SETTINGS
from damagepath.stats.linear import Z_95

_METHODS = {
    "tuned": (BLUE, "o", "tuned"),
    "paper": (ORANGE, "s", "paper"),
    "survhima": (GREY, "^", "survHIMA, HDMT"),
    "survhima_unadjusted": (GREEN, "v", "survHIMA, unadjusted"),
}
_SIZES, _CENSORED = (500, 1000), (20, 40)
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
    """Of the normal setting, with the selection frequency of each true mediator above them."""
    shown = results["metric"].isin(["frequency", "fdr", "power"])
    table = results[results["setting"].str.startswith("normal-") & shown]
    if table.empty:
        return empty_figure("The normal setting was not run."), table
    figure = new_figure(8.2)
    panels = figure.subplots(4, 2, sharey="row")
    for column, censored in enumerate(_CENSORED):
        settings = [f"normal-n{n}-c{censored}" for n in _SIZES]
        for axes, n, setting in zip(panels[:2, column], _SIZES, settings, strict=True):
            own = table[(table["setting"] == setting) & (table["metric"] == "frequency")]
            _side_by_side(axes, own, "mediator", [f"M{k}" for k in range(1, 11)])
            axes.set_title(f"n = {n}, {censored} % censoring")
        for axes, metric in zip(panels[2:, column], ("fdr", "power"), strict=True):
            _side_by_side(axes, table[table["metric"] == metric], "setting", settings)
            axes.set(title=f"{censored} % censoring", xticklabels=[f"n = {n}" for n in _SIZES])
    for axes, name in zip(panels[:, 0], (*["Selected (%)"] * 2, "False discovery rate (%)", "Power (%)"), strict=True):
        axes.set_ylabel(name)
    panels[1, 0].set_ylim(panels[0, 0].get_ylim())
    figure.legend(*panels[-1, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5, columnspacing=1)
    return figure, table


def _side_by_side(axes: Axes, rows: pd.DataFrame, by: str, names: list[str]) -> None:
    """Each method's share with its 95 % interval, and the published one."""
    for k, (method, (colour, marker, name)) in enumerate(_METHODS.items()):
        own = 100 * rows[rows["method"] == method].set_index(by)[["value", "mc_error", "published"]].reindex(names)
        x, margin = np.arange(len(names)) + 0.2 * (k - 1.5), Z_95 * own["mc_error"]
        errors = [np.minimum(margin, own["value"]), np.minimum(margin, 100 - own["value"])]
        axes.errorbar(x, own["value"], errors, fmt=marker, color=colour, label=name, markersize=3.5, linewidth=0.8)
        axes.plot(x + 0.05, own["published"], "x", color="black", markersize=4, label=None if k else "published")
    axes.set(xlim=(-0.6, len(names) - 0.4), xticks=range(len(names)), xticklabels=names)


def _sections(results: pd.DataFrame) -> Iterator[str]:
    yield (
        f"# Simulation study\n\nThe data are drawn as the paper's {results['generator'].iloc[0]} has it. Cells are: "
        "ours (Monte Carlo error) [published by Li, Wu and Zhang, 2026]. A star marks a cell that differs from the "
        "published one by more than the errors of both allow, at 95 %. One cell in twenty does so by chance."
    )
    if len(compared := results.dropna(subset="agrees")):
        counts = compared.groupby(["metric", "method"], sort=False)["agrees"].agg(["sum", "size"])
        cells = (counts["sum"].astype(str) + " of " + counts["size"].astype(str)).unstack(fill_value="", sort=False)
        yield f"## Cells that agree with the paper\n\n{_lines(list(cells), cells.reset_index().to_numpy().tolist())}"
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
    published = (
        f" [{row.published:.4g}]{'*' * (pd.notna(row.agrees) and not row.agrees)}" if pd.notna(row.published) else ""
    )
    return f"{row.value:.{digits}f} ({row.mc_error:.{digits}f}){published}"


def _markdown(rows: pd.DataFrame) -> str:
    columns = list(rows["column"].unique())
    lines = [["replicates", *map(str, rows.groupby("column")["replicates"].max()[columns])]]
    for (mediator, metric), cells in rows.groupby(["mediator", "metric"], sort=False):
        lines.append([f"{metric}, {mediator}", *cells.set_index("column")["cell"].reindex(columns, fill_value="")])
    return _lines(columns, lines)


def _lines(columns: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in (["", *columns], ["---"] * (len(columns) + 1), *rows))
