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
from damagepath.report.pages.html import versions, write_page
from damagepath.report.text.finding import Tables, finding, gaps, is_counted, profile_finding, short_ends, warnings
from damagepath.report.text.profile import worst_designs
from damagepath.settings.schema import Config

logger = logging.getLogger(__name__)
_WHOLE = ("noise", "stability", "comparison", "planted", "layout", "evenness", "reliability", "diagnostics")
_NOT_SHOWN = ["simulated", "short_ends_reason", "molecules_depth", "molecules_slope"]
_MOST_FLAGGED = 200


def write_report(
    paths: Mapping[str, str], images: Sequence[str], page: str, settings_file: str, config: Config
) -> None:
    """`paths` has each table by its name."""
    tables = {name: read_table(path) for name, path in paths.items()}
    stored = [read_metadata(path) for path in paths.values()]
    simulated = bool(config["simulated"] or tables["accounting"]["simulated"].any())
    settings = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None)
    captions = {name: texts for group in FIGURES.values() for name, texts in group.items()}
    opening = finding(tables)
    cautions = gaps(tables)
    if is_counted(tables):
        cautions += read_metadata(paths["accounting"])["notes"]
    elif "thresholds" in tables and "summary" not in tables:
        cautions += read_metadata(paths["thresholds"])["notes"]
    write_text(settings_file, settings)
    write_page(
        page,
        "workflow.html",
        {Path(image): captions[Path(image).stem] for image in images},
        _shown(tables, stored),
        simulated=simulated,
        finding=opening,
        profile=profile_finding(tables) if "predictors" in tables and "oligos" in tables else [],
        counted=is_counted(tables),
        cautions=cautions + (read_metadata(paths["layout"])["notes"] if "layout" in paths else []),
        short_ends=short_ends(tables["accounting"]),
        warnings=warnings(tables)
        + [note for metadata in stored for note in metadata.get("notes", []) if note not in cautions],
        settings=settings,
    )
    for paragraph in opening + cautions:
        logger.info("%s%s", "[simulated] " if simulated else "", paragraph)


def _shown(tables: Tables, stored: list[dict[str, Any]]) -> dict[str, pd.DataFrame]:
    shown = {name: tables[name] for name in _WHOLE if name in tables}
    if "oligos" in tables:
        shown["worst"] = worst_designs(tables["oligos"])
        flagged = tables["oligos"].dropna(subset="shared_error").sort_values("reads", ascending=False, kind="stable")
        shown["shared"] = flagged[["library", "oligo", "reads", "shared_error", "shared_share"]][:_MOST_FLAGGED]
    shown["accounting"] = tables["accounting"].drop(columns=_NOT_SHOWN).dropna(axis="columns", how="all")
    if "shares" in tables:
        shown |= {name: tables[name] for name in ("shares", "loss", "condition_effects") if name in tables}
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
