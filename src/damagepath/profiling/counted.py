"""From a count table to the tables that reads would have given, as far as counts can."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError
from damagepath.experiment.accounting import with_shallow
from damagepath.files.checksums import describe_input
from damagepath.files.schemas import OPTIONAL, SCHEMAS
from damagepath.files.tables import read_table, write_result, write_table
from damagepath.profiling.coverage import coverage_by_gc, evenness
from damagepath.profiling.multiqc import write_multiqc
from damagepath.settings.inputs import CountedPaths
from damagepath.settings.stages import LibraryRow
from damagepath.sources.counts import read_counts

_UNASSIGNED = ("ambiguous", "no_match", "too_short", "many_n", "unmerged")


def write_counted(source: str, designs: str, libraries: Sequence[LibraryRow], outputs: CountedPaths) -> None:
    """Without `libraries`, each column of the table is one."""
    pool = read_table(designs, ["oligo", "sequence", "duplicate_of", "gc"])
    counts, notes = read_counts(Path(source), pool, [row.library for row in libraries])
    if not counts.any(axis=None):
        raise DamagepathError(f"{source}: every count is 0. Check that this is the right file.")
    reads = counts.sum().to_numpy()
    table = pd.DataFrame(libraries or [LibraryRow(name, 0.0, "baseline") for name in counts]).assign(
        input=reads, sampled=reads, assigned=reads, designs_seen=np.count_nonzero(counts, axis=0), simulated=False
    )
    table = with_shallow(table.assign(**dict.fromkeys(_UNASSIGNED, 0))).reindex(
        columns=[name for name in SCHEMAS["accounting"].names if name not in OPTIONAL["accounting"]]
    )
    inputs = [describe_input(Path(source))]
    write_result(table, outputs.accounting, "accounting", {}, inputs=inputs, notes=notes, counted=True)
    depths = counts.rename_axis("oligo").melt(var_name="library", value_name="reads", ignore_index=False).reset_index()
    write_table(depths, outputs.depths, "depths", {})

    gc = pool["gc"][pool["duplicate_of"].isna()].reset_index(drop=True)
    by_gc = pd.concat(coverage_by_gc(counts[name].to_numpy(), gc).assign(library=name) for name in counts)
    even = pd.concat(evenness(counts[name].to_numpy(), counts[name].sum()).assign(library=name) for name in counts)
    write_table(by_gc, outputs.coverage_gc, "coverage_gc", {})
    write_result(even, outputs.evenness, "evenness", {})
    write_multiqc(table.merge(even, on="library").set_index("library"), outputs.multiqc)
