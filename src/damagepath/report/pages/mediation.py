"""The report of `damagepath mediate`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from damagepath.cohort.describe import survival_curves
from damagepath.errors import listed
from damagepath.mediation.linear import Z_95
from damagepath.mediation.result import MediationResult
from damagepath.mediation.wording import NOT_ADDITIVE
from damagepath.report.figures.cohort import survival
from damagepath.report.figures.mediation import alpha_against_beta, forest
from damagepath.report.figures.style import save_figures
from damagepath.report.pages.html import versions, write_page

_MOST_ROWS = 500
_COLUMNS = ["mediator", "alpha", "beta", "effect", "effect_low", "effect_high", "hazard_ratio", "p_adjusted"]
_CAPTIONS = {
    "forest": ("Effects", f"With 95 % intervals, for up to 30 selected mediators. {NOT_ADDITIVE}"),
    "alpha_beta": (
        "Alpha against beta",
        "Every mediator. One that mediates lies away from both axes. Outside the model, beta is the one that a "
        "mediator would have if it were added.",
    ),
    "survival": ("Survival by exposure", "Kaplan-Meier curves with 95 % intervals, not adjusted for covariates."),
}


def write_mediation_report(
    result: MediationResult, folder: Path, inputs: pd.DataFrame, settings: Mapping[str, object]
) -> None:
    fit, pathways, subjects = result.summary.iloc[0], result.pathways, result._subjects
    curves = survival_curves(subjects, subjects["exposure"])
    drawings = {
        "forest": lambda: forest(pathways, fit),
        "alpha_beta": lambda: alpha_against_beta(pathways),
        "survival": lambda: survival(curves, fit["exposure"], str(settings["time"]), "Share without an event"),
    }
    save_figures(drawings, folder / "figures", simulated=False)
    ranked = pathways.sort_values(["p_adjusted", "p_alpha"], kind="stable")
    tables = {
        "selected": ranked[ranked["selected"]][[*_COLUMNS, "significant"]],
        "mediators": ranked[:_MOST_ROWS][["mediator", "alpha", "p_alpha", "beta_added", "beta_added_se", "reason"]],
        "summary": result.summary[
            ["n", "events", "mediators", "excluded", "c_index", "converged", "method", "preset", "ties"]
        ],
        "diagnostics": result.diagnostics.drop(columns="note"),
        "inputs": inputs[["file", "bytes", "sha256"]],
        "versions": versions(),
    }
    failed = list(result.diagnostics["note"][~result.diagnostics["passed"]])
    write_page(
        folder / "report.html",
        "mediation.html",
        {folder / "figures" / f"{name}.png": texts for name, texts in _CAPTIONS.items()},
        tables,
        simulated=False,
        finding=finding(fit, pathways),
        failed=failed,
        notes=[note for note in fit["notes"].splitlines() if note not in failed],
        settings=yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=True, default_flow_style=None),
    )


def finding(fit: pd.Series, pathways: pd.DataFrame) -> list[str]:
    if not fit["converged"]:
        return ["The model did not converge, so there is no finding. The checks below say why."]
    found = pathways[pathways["significant"]].sort_values("effect", key=np.abs, ascending=False)["mediator"]
    control = "family-wise error rate" if fit["preset"] == "paper" else "false discovery rate"
    linking = f"{fit['exposure']} to survival, at a {control} of {100 * fit['level']:g} %"
    if found.empty:
        first = f"No single mediator, of {fit['mediators']:,}, was found to link {linking}."
    else:
        verb = "links" if len(found) == 1 else "link"
        first = f"{len(found):,} of {fit['mediators']:,} mediators {verb} {linking}: {listed(found, 10)}."
    ratios = {name: _hazard_ratio(fit[name], fit[f"{name}_se"]) for name in ("total", "indirect_all", "gamma")}
    return [
        first,
        f"In {fit['n']:,} subjects with {fit['events']:,} events, one unit more of {fit['exposure']} goes with a "
        f"hazard ratio of {ratios['total']} in all. Through all mediators together it is {ratios['indirect_all']}, and "
        f"directly, with the mediators held fixed, {ratios['gamma']}. {NOT_ADDITIVE}",
    ]


def _hazard_ratio(value: float, error: float) -> str:
    ratio, low, high = np.exp(np.clip(value + Z_95 * error * np.array([0, -1, 1]), -700, 700))
    digits = 3 if abs(value) + error > 0.02 else 6
    return f"{ratio:.{digits}g} (95 % interval {low:.{digits}g} to {high:.{digits}g})"
