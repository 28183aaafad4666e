"""report.html: one file that holds its figures, styles and scripts."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.files.record import STATE
from damagepath.files.tables import read_metadata
from damagepath.mode import Mode
from damagepath.report.pages.html import Rows, versions, write_page
from damagepath.report.pages.libraries import library_rows
from damagepath.report.pages.lookup import Lookup, pack_designs
from damagepath.report.tables import Tables
from damagepath.report.text.answers import FirstScreen
from damagepath.report.text.details import details
from damagepath.report.text.doubts import with_doubts
from damagepath.report.text.library_answers import profile_screen
from damagepath.report.text.methods import methods, used_settings
from damagepath.report.text.profile import worst_designs
from damagepath.report.text.remarks import remarks
from damagepath.report.text.series_answers import series_screen
from damagepath.settings.schema import Config, as_yaml
from damagepath.stored import Stored

_WHOLE = (
    "agreement",
    "decay",
    "extrapolation",
    "lifetime",
    "noise",
    "stability",
    "comparison",
    "planted",
    "layout",
    "evenness",
    "reliability",
    "diagnostics",
)
_NOT_SHOWN = ["simulated", "short_ends_reason", "molecules_depth", "molecules_slope", "normalised"]
_RECOVERY = "library file designs exact usable missing few_reads in_molecules redundancy needed verdict reads_needed"
_MOST_FLAGGED = 200
_LOSS_SKILL = "condition designs correlation low high ceiling gc_rule auroc auroc_low auroc_high auroc_gc p_libraries"


def first_screen(tables: Tables) -> FirstScreen:
    return with_doubts(series_screen(tables) if tables.mode.series else profile_screen(tables), tables.warnings)


def write_report(
    stored: Stored, mode: Mode, config: Config, figures: Path, page: str | Path, name: str = ""
) -> list[str]:
    """`figures` is the folder that has them, and `name` that of the output folder. Returns the terminal's lines."""
    tables, facts = Tables.read(stored, mode), {kind: read_metadata(stored[kind]) for kind in mode.tables()}
    simulated = bool(config["simulated"] or tables["accounting"]["simulated"].any())
    captions, screen = mode.figures(), first_screen(tables)
    said, record = remarks(tables), read_metadata(stored["warnings"]) if Path(stored["warnings"]).exists() else {}
    designs = [Path(entry["file"]).name for entry in facts["designs"].get("inputs", []) if STATE not in entry["file"]]
    run = ", ".join(filter(None, [name, *designs])) or listed(tables["accounting"]["library"], 2)
    shown: dict[str, pd.DataFrame | Rows] = {**_shown(tables, [*facts.values(), record])}
    if len(tables["accounting"]) > 1:
        shown["libraries"] = library_rows(tables)
    elif not mode.counted:
        captions["overview"] = (
            "At a glance",
            "The errors at each base of the design, over all designs. A run counts once.",
        )
    write_page(
        page,
        "workflow.html",
        {figures / f"{name}.png": texts for name, texts in captions.items()},
        shown,
        simulated=simulated,
        mode=mode,
        screen=screen,
        lead=_lead(tables),
        said=said,
        details=details(tables),
        lookup=_lookup(tables),
        settings=as_yaml(used_settings(tables, config)),
        methods=methods(tables, config),
        command=record.get("command", ""),
        flagged=0 if mode.counted else int(tables["oligos"]["shared_error"].count()),
        run=run,
        title=f"report: {run}",
    )
    lines = screen.printed(said.warnings, said.omissions + facts["accounting"].get("remarks", []))
    return ["[simulated] " * simulated + line for line in lines]


def _lead(tables: Tables) -> str:
    """The figure of the first screen."""
    if tables.mode.weighed:
        return "decay"
    if not tables.mode.series:
        return "overview" if tables.mode.counted else "recovery"
    return "conditions" if tables["shares"]["estimate"].count() > 1 else "effects" if tables.mode.checked else "shares"


def _lookup(tables: Tables) -> Lookup:
    counted = tables.mode.counted
    depths, errors = (tables["depths"], None) if counted else (tables["oligos"], tables["design_errors"])
    return pack_designs(tables["designs"], tables["accounting"]["library"], depths, errors, tables["recovery_designs"])


def _shown(tables: Tables, stored: list[dict[str, Any]]) -> dict[str, pd.DataFrame]:
    shown = {name: tables[name] for name in _WHOLE if name in tables.frames}
    if not tables.mode.counted:
        shown["worst"] = worst_designs(tables["oligos"])
        flagged = tables["oligos"].dropna(subset="shared_error").sort_values("reads", ascending=False, kind="stable")
        shown["shared"] = flagged[["library", "oligo", "reads", "shared_error", "shared_share"]][:_MOST_FLAGGED]
    files = tables["recovery_libraries"][_RECOVERY.split()].replace({"file": {"": None}})
    shown["recovery"] = files.dropna(axis="columns", how="all")
    shown["accounting"] = (
        tables["accounting"].drop(columns=_NOT_SHOWN, errors="ignore").dropna(axis="columns", how="all")
    )
    if tables.mode.series:
        shown |= {name: tables[name] for name in ("shares", "loss", "condition_effects") if name in tables.frames}
        shown |= {"motifs": tables["motifs"], "loss_skill": tables["loss_skill"].filter(_LOSS_SKILL.split())}
        shown["storage"] = tables["storage"][~tables["storage"]["measure"].str.contains("_")]
    for name, table in shown.items():
        if "condition" in table and not table["condition"].any():
            shown[name] = table.drop(columns="condition")
    shown["inputs"] = pd.DataFrame([entry for metadata in stored for entry in metadata.get("inputs", [])])[
        ["file", "bytes", "sha256"]
    ].drop_duplicates()
    shown["versions"] = versions()
    if tables.mode.fitted:
        pathways = tables["pathways"].sort_values("effect", key=np.abs, ascending=False, kind="stable")
        columns = [
            "mediator",
            "alpha",
            "beta",
            "effect",
            "effect_low",
            "effect_high",
            "hazard_ratio",
            "p_adjusted",
            "significant",
        ]
        shown |= {"selected": pathways[pathways["selected"]][columns], "mediators": pathways[[*columns, "reason"]]}
        columns = [
            "n",
            "events",
            "total",
            "total_se",
            "gamma",
            "gamma_se",
            "indirect",
            "indirect_se",
            "indirect_all",
            "indirect_all_se",
            "lambda",
            "c_index",
            "converged",
            "method",
            "preset",
            "ties",
        ]
        shown["summary"] = tables["summary"][columns]
    if tables.mode.checked:
        shown["verdicts"] = tables["verdicts"].sort_values("effect", key=np.abs, ascending=False)
        long = tables["sensitivity"]
        marked = long.assign(
            cell=[
                f"{row.effect:.3g}{'*' * row.significant}" if pd.notna(row.effect) else "" for row in long.itertuples()
            ]
        )
        wide = marked.pivot(index="mediator", columns="analysis", values="cell")
        shown["sensitivity"] = wide[long["analysis"].unique()].reset_index()
    return shown
