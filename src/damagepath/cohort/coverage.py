"""Coverage QC."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damagepath.experiment.depths import count_fragments, depth_matrix
from damagepath.files.tables import read_table, write_table
from damagepath.settings.stages import CoverageSettings


def write_coverage(
    designs: str,
    accounting: str,
    visits: str,
    distances: Sequence[str],
    fragments: Sequence[str],
    output: str,
    settings: CoverageSettings,
    corrects: int | None = None,
) -> None:
    """One row for each design and library, so that a design without reads is still there.

    With `corrects`, later steps take failure to be a consensus with more edits than that.
    """
    table, histograms = read_table(designs, ["oligo", "duplicate_of"]), pd.concat(map(read_table, distances))
    distinct, libraries = table["oligo"][table["duplicate_of"].isna()], read_table(accounting)["library"]
    grid = pd.MultiIndex.from_product([libraries, distinct], names=["library", "oligo"]).to_frame(index=False)
    coverage = grid.assign(reads=depth_matrix(histograms, libraries, distinct).ravel())
    passed = past_qc(coverage, count_fragments(fragments), read_table(visits), distinct, settings)
    write_table(
        coverage.assign(past_qc=np.tile(passed, len(libraries))),
        output,
        "coverage",
        settings,
        fragments_count=bool(fragments),
        corrects=corrects,
    )


def past_qc(
    depths: pd.DataFrame, fragments: pd.DataFrame, visits: pd.DataFrame, oligos: pd.Series, settings: CoverageSettings
) -> np.ndarray:
    """Whether each of the `oligos` has enough reads at the `visits`, with replicates pooled."""
    whole, broken = (depth_matrix(table, visits["library"], oligos) for table in (depths, fragments))
    aged = (visits["role"] == "followup").to_numpy()
    # Fragments can make an oligo fail at a follow-up, but the mediators need whole reads.
    followups = pd.DataFrame((whole + broken)[aged]).groupby(visits["time"].to_numpy()[aged]).sum().to_numpy()
    return passes_qc(whole[visits["role"] == "baseline"].sum(axis=0), followups, settings)


def passes_qc(baseline: np.ndarray, followups: np.ndarray, settings: CoverageSettings) -> np.ndarray:
    """A follow-up without any read passes, because a dropout is a failure and not a missing value."""
    enough = (followups >= settings.min_followup_reads) | (followups == 0)
    return (baseline >= settings.min_baseline_reads) & enough.all(axis=0) & (len(followups) > 0)


def read_past_qc(designs: str, coverage: str) -> pd.DataFrame:
    """The rows of the design table that passed."""
    table, depths = read_table(designs), read_table(coverage, ["oligo", "past_qc"])
    return table[table["oligo"].isin(depths["oligo"][depths["past_qc"]])].reset_index(drop=True)
