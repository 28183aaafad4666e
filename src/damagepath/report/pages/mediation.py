"""The report of `damagepath mediate`."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import yaml

from damagepath.cohort.describe import survival_curves
from damagepath.mediation.result import MediationResult
from damagepath.mediation.sentences import NOT_ADDITIVE
from damagepath.report.figures.cohort import survival
from damagepath.report.figures.mediation import alpha_against_beta, factors, forest, risk_curves
from damagepath.report.figures.style import save_figures
from damagepath.report.pages.html import versions, write_page
from damagepath.report.text.mediation import first_screen, hazard_ratios, warnings_and_notes

_MOST_ROWS = 500
_COLUMNS = ["mediator", "alpha", "beta", "effect", "effect_low", "effect_high", "hazard_ratio", "p_adjusted"]
_CAPTIONS = {
    "risks": (
        "Risk over time",
        "Averaged over the subjects. The direct and mediated differences add up to the total. Bars are 95 % intervals.",
    ),
    "factors": (
        "Hidden factors",
        "A factor changes the results only if it goes with both the exposure and the hazard. Bars are 95 % intervals.",
    ),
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
    if len(result.risks):
        drawings["risks"] = lambda: risk_curves(result._curves, result.risks, str(settings["time"]))
    if len(result.factors):
        drawings["factors"] = lambda: factors(result.factors)
    save_figures(drawings, folder / "figures", simulated=False)
    ranked = pathways.sort_values(["p_adjusted", "p_alpha"], kind="stable")
    tables = {
        "risks": result.risks,
        "factors": result.factors,
        "selected": ranked[ranked["selected"]][[*_COLUMNS, "significant"]],
        "mediators": ranked[:_MOST_ROWS][["mediator", "alpha", "p_alpha", "beta_added", "beta_added_se", "reason"]],
        "summary": result.summary[
            ["n", "events", "mediators", "excluded", "c_index", "converged", "method", "preset", "ties"]
        ],
        "diagnostics": result.diagnostics.drop(columns="note"),
        "inputs": inputs[["file", "bytes", "sha256"]],
        "versions": versions(),
    }
    failed, notes = warnings_and_notes(result)
    write_page(
        folder / "report.html",
        "mediation.html",
        {folder / "figures" / f"{name}.png": _CAPTIONS[name] for name in drawings},
        tables,
        simulated=False,
        title=f"mediation: {folder.absolute().name}",
        screen=first_screen(result),
        hazard_ratios=hazard_ratios(fit),
        failed=failed,
        notes=notes,
        settings=yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=True, default_flow_style=None),
    )
