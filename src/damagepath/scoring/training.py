"""The errors of a finished run or profile, as the scores learn from them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, UsageError, suggestion
from damagepath.files.tables import read_metadata, read_table
from damagepath.settings.inputs import LibraryPaths
from damagepath.settings.stages import DesignSettings
from damagepath.sites.counts import GROUPS, SiteCounts, Sites, load_counts

FEWEST_DESIGNS = 50
# More bases than this would slow the learning, and hardly improve it.
_MOST_BASES = 3_000_000


@dataclass(frozen=True)
class Training:
    libraries: list[str]
    simulated: bool
    design_settings: DesignSettings
    oligos: pd.Series
    counts: SiteCounts
    # For each design: its reads, and for `GROUPS` and then all errors, the sums of a read's count and its square.
    reads: np.ndarray
    sums: np.ndarray
    squares: np.ndarray


def read_training(folder: Path, library: str | None) -> Training:
    """By default from the unaged baseline, or from all libraries where there is none."""
    again = "Run `damagepath profile` or `damagepath run` again, with the same options and this folder as --out."
    if not (folder / "designs.parquet").is_file():
        raise UsageError(
            f"{folder}: this is not the output of `damagepath profile` or `damagepath run`. Give its --out."
        )
    if not (folder / "accounting.parquet").is_file():
        raise DamagepathError(f"{folder}: the reads have not all been aligned. {again}")
    series = read_table(folder / "accounting.parquet")
    if read_metadata(folder / "accounting.parquet").get("counted"):
        raise DamagepathError(f"{folder}: made from a count table, which shows no errors to learn from. Use the reads.")
    if "fragments" not in series:
        raise DamagepathError(
            f"{folder}: made by an earlier version, which counted adapters and unread bases as damage. {again}"
        )
    if library is not None and library not in set(series["library"]):
        raise UsageError(f"{folder}: there is no library '{library}'. {suggestion(library, series['library'])}")
    names = [library] if library else list(series["library"][series["role"] == "baseline"]) or list(series["library"])
    tables = [[folder / kind / f"{name}.parquet" for kind in ("alignments", "errors", "unknown")] for name in names]
    distances = [folder / "libraries" / name / "distances.parquet" for name in names]
    for path in (*distances, *(path for paths in tables for path in paths)):
        if not path.is_file():
            raise DamagepathError(f"{path}: this table is missing. {again}")

    pool = read_table(folder / "designs.parquet", ["oligo", "sequence", "length"])
    pool = pool[pool["oligo"].isin(pd.concat(read_table(path, ["oligo"]) for path in distances)["oligo"])]
    if len(pool) < FEWEST_DESIGNS:
        raise DamagepathError(
            f"{folder}: only {len(pool)} designs have reads, and {FEWEST_DESIGNS} are needed to learn from. "
            "Use a larger pool."
        )
    if pool["length"].sum() > _MOST_BASES:
        pool = pool.sample(frac=_MOST_BASES / pool["length"].sum(), random_state=0).sort_index()
    sites, parts = Sites(pool["sequence"]), []
    for paths in tables:
        reads, errors, counts = load_counts(LibraryPaths(*map(str, paths)), pool["oligo"], sites)
        by_type = errors.in_each_read(len(reads.index))
        in_read = np.array([*(by_type[kinds].sum(axis=0) for kinds in GROUPS.values()), by_type.sum(axis=0)])
        moments = [np.transpose([np.bincount(reads.design, row**k, len(pool)) for row in in_read]) for k in (1, 2)]
        parts.append(
            (counts.errors, counts.read, counts.called, np.bincount(reads.design, minlength=len(pool)), *moments)
        )
    site_errors, read, called, depth, sums, squares = (np.sum(each, axis=0) for each in zip(*parts, strict=True))
    return Training(
        names,
        bool(series["simulated"].any()),
        DesignSettings(**read_metadata(folder / "designs.parquet")["settings"]),
        pool["oligo"].reset_index(drop=True),
        SiteCounts(sites, site_errors, read, called),
        depth,
        sums,
        squares,
    )
