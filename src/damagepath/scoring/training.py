"""A finished run or profile, as the scores learn from it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, UsageError, suggestion
from damagepath.files.tables import read_metadata, read_table
from damagepath.outputs import table_path
from damagepath.scoring.series import FEWEST_IN_SERIES, ShareSeries, share_series
from damagepath.settings.inputs import LibraryPaths
from damagepath.settings.stages import DesignSettings
from damagepath.sites.counts import GROUPS, SiteCounts, Sites, load_counts
from damagepath.stored import Stored

FEWEST_DESIGNS = 50
# More bases than this would slow the learning, and hardly improve it.
_MOST_BASES = 3_000_000
_AGAIN = "Run `damagepath profile` or `damagepath run` again, with the same options and this folder as --out."


@dataclass(frozen=True)
class Training:
    libraries: list[str]
    oligos: pd.Series
    counts: SiteCounts
    # For each design: its reads, and for `GROUPS` and then all errors, the sums of a read's count and its square.
    reads: np.ndarray
    sums: np.ndarray
    squares: np.ndarray


@dataclass(frozen=True)
class Source:
    """It has the errors, a series, or both."""

    errors: Training | None
    series: ShareSeries | None
    simulated: bool
    design_settings: DesignSettings
    notes: list[str]


def check_finished(folder: Path) -> None:
    if not (folder / table_path("designs")).is_file():
        raise UsageError(
            f"{folder}: this is not the output of `damagepath profile` or `damagepath run`. Give its --out."
        )
    if not (folder / table_path("accounting")).is_file():
        raise DamagepathError(f"{folder}: the reads have not all been aligned. {_AGAIN}")
    if not Stored(folder).is_finished():
        raise DamagepathError(f"{folder}: its last run did not finish, so its tables may not belong together. {_AGAIN}")


def read_source(folder: Path, library: str | None, condition: str | None) -> Source:
    check_finished(folder)
    accounting = read_table(folder / table_path("accounting"))
    counted = read_metadata(folder / table_path("accounting")).get("counted")
    if counted and library:
        raise UsageError(f"{folder}: made from a count table, so no library shows errors. Leave out the library.")
    errors = None if counted else read_errors(folder, accounting, library)
    depths = folder / table_path("depths" if counted else "coverage")
    series, notes = _read_series(folder, depths, accounting, condition, needed=bool(counted or condition))
    settings = DesignSettings(**read_metadata(folder / table_path("designs"))["settings"])
    return Source(errors, series, bool(accounting["simulated"].any()), settings, notes)


def _read_series(
    folder: Path, depths: Path, accounting: pd.DataFrame, condition: str | None, needed: bool
) -> tuple[ShareSeries | None, list[str]]:
    found = (
        share_series(read_table(folder / table_path("designs")), accounting, read_table(depths))
        if depths.is_file()
        else {}
    )
    if not found:
        if needed:
            raise DamagepathError(
                f"{folder}: there is no baseline with a follow-up to learn the loss of designs from. Give the output "
                "of `damagepath run`, or learn the errors from a profile of reads."
            )
        return None, []
    if condition and condition not in found:
        mend = suggestion(condition, found) if any(found) else "The sample sheet has no conditions, so leave it out."
        raise UsageError(f"{folder}: there is no condition '{condition}' with a baseline and a follow-up. {mend}")
    series = found[condition or next(iter(found))]
    if len(series.designs) < FEWEST_IN_SERIES:
        why = (
            f"only {len(series.designs)} designs have reads, and {FEWEST_IN_SERIES} are "
            "needed to learn their loss. Use a larger pool, or more reads."
        )
        if needed:
            raise DamagepathError(f"{folder}: {why}")
        return None, [f"Loss is not scored, since {why}"]
    first = f"Loss is for {series.condition}, the first of {len(found)} conditions; --condition chooses another."
    return series, [first] * (len(found) > 1 and not condition)


def read_errors(folder: Path, series: pd.DataFrame, library: str | None, most_bases: int = _MOST_BASES) -> Training:
    """By default from the unaged baseline, or from all libraries where there is none."""
    if "fragments" not in series:
        raise DamagepathError(
            f"{folder}: made by an earlier version, which counted adapters and unread bases as damage. {_AGAIN}"
        )
    if library is not None and library not in set(series["library"]):
        raise UsageError(f"{folder}: there is no library '{library}'. {suggestion(library, series['library'])}")
    names = [library] if library else list(series["library"][series["role"] == "baseline"]) or list(series["library"])
    kinds = ("alignments", "errors", "unknown")
    tables = [[folder / table_path(kind).format(library=name) for kind in kinds] for name in names]
    distances = [folder / table_path("distances").format(library=name) for name in names]
    for path in (*distances, *(path for paths in tables for path in paths)):
        if not path.is_file():
            raise DamagepathError(f"{path}: this table is missing. {_AGAIN}")

    pool = read_table(folder / table_path("designs"), ["oligo", "sequence", "length"])
    pool = pool[pool["oligo"].isin(pd.concat(read_table(path, ["oligo"]) for path in distances)["oligo"])]
    if len(pool) < FEWEST_DESIGNS:
        raise DamagepathError(
            f"{folder}: only {len(pool)} designs have reads, and {FEWEST_DESIGNS} are needed to learn from. "
            "Use a larger pool."
        )
    if pool["length"].sum() > most_bases:
        pool = pool.sample(frac=most_bases / pool["length"].sum(), random_state=0).sort_index()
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
        pool["oligo"].reset_index(drop=True),
        SiteCounts(sites, site_errors, read, called),
        depth,
        sums,
        squares,
    )
