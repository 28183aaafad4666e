"""report.html: one file that holds its figures, styles and scripts."""

import base64
import logging
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from jinja2 import Environment, StrictUndefined

from damagepath.atomic import write_text
from damagepath.report.catalogue import FIGURES
from damagepath.report.finding import Tables, finding, short_ends, warnings
from damagepath.tables import read_metadata, read_table

logger = logging.getLogger(__name__)
_PACKAGES = ("damagepath", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "numba", "torch", "mappy", "dnaio")


def write_report(paths: Mapping[str, Any], page: str, settings_file: str, config: Mapping[str, Any]) -> None:
    """`paths` has each table by its name, and `figures`, a list of PNG files."""
    named = {name: path for name, path in paths.items() if name != "figures"}
    tables = {name: read_table(path) for name, path in named.items()}
    stored = [read_metadata(path) for path in named.values()]
    simulated = bool(config["simulated"] or tables["accounting"]["simulated"].any())
    images = {Path(path).stem: base64.b64encode(Path(path).read_bytes()).decode() for path in paths["figures"]}
    settings = yaml.safe_dump(dict(config), sort_keys=False, allow_unicode=True, default_flow_style=None)

    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["cell"] = _cell
    html = environment.from_string((Path(__file__).parent / "page.html").read_text(encoding="utf-8")).render(
        simulated=simulated,
        finding=finding(tables),
        cautions=read_metadata(paths["layout"])["notes"] if "layout" in paths else [],
        short_ends=short_ends(tables["accounting"]),
        warnings=warnings(tables) + [note for metadata in stored for note in metadata.get("notes", [])],
        figures={
            name: (*texts, images[name])
            for group in FIGURES.values()
            for name, texts in group.items()
            if name in images
        },
        tables={name: table.to_dict("split") for name, table in _shown(tables, stored).items()},
        settings=settings,
    )
    write_text(settings_file, settings)
    write_text(page, html)
    for paragraph in finding(tables):
        logger.info("%s%s", "[simulated] " if simulated else "", paragraph)


def _shown(tables: Tables, stored: list[dict[str, Any]]) -> dict[str, pd.DataFrame]:
    shown = {name: tables[name] for name in ("noise", "stability", "comparison", "planted", "layout") if name in tables}
    shown["accounting"] = (
        tables["accounting"].drop(columns=["simulated", "short_ends_reason"]).set_index("library").reset_index()
    )
    shown["inputs"] = pd.DataFrame([entry for metadata in stored for entry in metadata.get("inputs", [])])[
        ["file", "bytes", "sha256"]
    ]
    versions = [("python", platform.python_version()), *((name, version(name)) for name in _PACKAGES)]
    shown["versions"] = pd.DataFrame(versions, columns=["software", "version"])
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
            "gamma",
            "gamma_se",
            "indirect",
            "indirect_se",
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


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 1000 or value == int(value) else f"{value:.3g}"
    return str(value)
