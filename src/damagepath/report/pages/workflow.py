"""report.html: one file that holds its figures, styles and scripts."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from damagepath.files.atomic import write_text
from damagepath.files.tables import read_metadata, read_table
from damagepath.report.figures.catalogue import FIGURES
from damagepath.report.pages.html import Rows, versions, write_page
from damagepath.report.pages.libraries import library_rows
from damagepath.report.pages.lookup import Lookup, pack_designs
from damagepath.report.text.details import details
from damagepath.report.text.library_answers import profile_screen
from damagepath.report.text.profile import worst_designs
from damagepath.report.text.remarks import remarks
from damagepath.report.text.series_answers import series_screen
from damagepath.report.text.words import Tables, is_counted
from damagepath.settings.schema import Config

logger = logging.getLogger(__name__)
_WHOLE = ("noise", "stability", "comparison", "planted", "layout", "evenness", "reliability", "diagnostics")
_NOT_SHOWN = ["simulated", "short_ends_reason", "molecules_depth", "molecules_slope"]
_MOST_FLAGGED = 200
_LOSS_SKILL = "condition designs correlation low high ceiling gc_rule auroc auroc_low auroc_high auroc_gc p_libraries"


def write_report(
    paths: Mapping[str, str], images: Sequence[str], page: str, settings_file: str, config: Config
) -> None:
    """`paths` has each table by its name."""
    tables = {name: read_table(path) for name, path in paths.items()}
    stored = {name: read_metadata(path) for name, path in paths.items()}
    simulated = bool(config["simulated"] or tables["accounting"]["simulated"].any())
    settings = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)
    captions = {name: texts for group in FIGURES.values() for name, texts in group.items()}
    screen = series_screen(tables) if "predictors" in tables else profile_screen(tables)
    notes = {name: metadata.get("notes", []) for name, metadata in stored.items()}
    said = remarks(tables, notes, stored["accounting"].get("warnings", []))
    shown: dict[str, pd.DataFrame | Rows] = {**_shown(tables, list(stored.values()))}
    if len(tables["accounting"]) > 1:
        shown["libraries"] = library_rows(tables["accounting"], tables["evenness"])
    elif not is_counted(tables):
        captions["overview"] = ("At a glance", "The errors at each base of the design, over all designs.")
    write_text(settings_file, settings)
    write_page(
        page,
        "workflow.html",
        {Path(image): captions[Path(image).stem] for image in images},
        shown,
        simulated=simulated,
        counted=is_counted(tables),
        screen=screen,
        lead=_lead(tables),
        said=said,
        details=details(tables),
        lookup=_lookup(tables),
        settings=settings,
    )
    for line in screen.printed(said.warnings, said.omissions + stored["accounting"].get("remarks", [])):
        logger.info("%s%s", "[simulated] " if simulated else "", line)


def _lead(tables: Tables) -> str:
    """The figure of the first screen."""
    if "shares" in tables and tables["shares"]["estimate"].count() > 1:
        return "conditions"
    return next((name for name in ("effects", "shares") if name in tables), "overview")


def _lookup(tables: Tables) -> Lookup | None:
    if "designs" not in tables:
        return None
    depths = tables["depths" if is_counted(tables) else "oligos"]
    return pack_designs(tables["designs"], tables["accounting"]["library"], depths, tables.get("design_errors"))


def _shown(tables: Tables, stored: list[dict[str, Any]]) -> dict[str, pd.DataFrame]:
    shown = {name: tables[name] for name in _WHOLE if name in tables}
    if "oligos" in tables:
        shown["worst"] = worst_designs(tables["oligos"])
        flagged = tables["oligos"].dropna(subset="shared_error").sort_values("reads", ascending=False, kind="stable")
        shown["shared"] = flagged[["library", "oligo", "reads", "shared_error", "shared_share"]][:_MOST_FLAGGED]
    shown["accounting"] = tables["accounting"].drop(columns=_NOT_SHOWN).dropna(axis="columns", how="all")
    if "shares" in tables:
        shown |= {name: tables[name] for name in ("shares", "loss", "condition_effects") if name in tables}
        shown |= {"motifs": tables["motifs"], "loss_skill": tables["loss_skill"].filter(_LOSS_SKILL.split())}
        shown["storage"] = tables["storage"][~tables["storage"]["measure"].str.contains("_")]
    for name, table in shown.items():
        if "condition" in table and not table["condition"].any():
            shown[name] = table.drop(columns="condition")
    shown["inputs"] = pd.DataFrame([entry for metadata in stored for entry in metadata.get("inputs", [])])[
        ["file", "bytes", "sha256"]
    ]
    shown["versions"] = versions()
    if "summary" in tables:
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
    if "verdicts" in tables:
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
