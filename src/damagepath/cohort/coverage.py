"""Coverage QC."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damagepath.files.tables import read_metadata, read_table, write_table
from damagepath.settings.stages import CoverageSettings


def write_coverage(
    designs: str,
    accounting: str,
    distances: Sequence[str],
    fragments: Sequence[str],
    output: str,
    settings: CoverageSettings,
) -> None:
    """One row for each design and library, so that a design without reads is still there."""
    table, libraries = read_table(designs, ["oligo", "duplicate_of"]), read_table(accounting)
    distinct = table["oligo"][table["duplicate_of"].isna()]
    reads = pd.concat(map(read_table, distances)).groupby(["library", "oligo"])["reads"].sum()
    grid = pd.MultiIndex.from_product([libraries["library"], distinct], names=["library", "oligo"])
    coverage = reads.reindex(grid, fill_value=0).reset_index()
    depth = coverage["reads"].to_numpy().reshape(len(libraries), -1)
    broken = count_fragments(fragments).set_index(["library", "oligo"])["reads"].reindex(grid, fill_value=0)
    # Fragments can make an oligo fail at a follow-up, but the mediators need whole reads.
    followups = (depth + broken.to_numpy().reshape(depth.shape))[libraries["role"] == "followup"]
    passed = passes_qc(depth[libraries["role"] == "baseline"].sum(axis=0), followups, settings)
    write_table(coverage.assign(past_qc=np.tile(passed, len(libraries))), output, "coverage", settings)


def count_fragments(paths: Sequence[str]) -> pd.DataFrame:
    """The `reads` of each `library` and `oligo` that has fragments."""
    tables = [read_table(path, ["oligo"]).assign(library=read_metadata(path)["library"]) for path in paths]
    fragments = pd.concat(tables) if tables else pd.DataFrame(columns=["library", "oligo"])
    return fragments.groupby(["library", "oligo"]).size().reset_index(name="reads")


def passes_qc(baseline: np.ndarray, followups: np.ndarray, settings: CoverageSettings) -> np.ndarray:
    """A follow-up without any read passes, because a dropout is a failure and not a missing value."""
    enough = (followups >= settings.min_followup_reads) | (followups == 0)
    return (baseline >= settings.min_baseline_reads) & enough.all(axis=0)


def read_past_qc(designs: str, coverage: str) -> pd.DataFrame:
    """The rows of the design table that passed."""
    table, depths = read_table(designs), read_table(coverage, ["oligo", "past_qc"])
    return table[table["oligo"].isin(depths["oligo"][depths["past_qc"]])].reset_index(drop=True)
