"""From the libraries' alignments and errors to the tables of the profile."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from damagepath.designs.features import FEATURES
from damagepath.files.tables import read_table, write_result, write_table
from damagepath.profiling.coverage import coverage_by_gc, evenness
from damagepath.profiling.library import Profiler
from damagepath.profiling.multiqc import write_multiqc
from damagepath.settings.inputs import LibraryPaths


def write_profile(
    designs: str,
    accounting: str,
    libraries: Sequence[LibraryPaths],
    outputs: Mapping[str, str],
    sample_names: Sequence[str],
) -> None:
    """`libraries` and their names for MultiQC are in the order of `accounting`. `outputs` has each table's path."""
    pool, series = read_table(designs, ["oligo", "sequence", "duplicate_of", *FEATURES]), read_table(accounting)
    pool = pool[pool["duplicate_of"].isna()].reset_index(drop=True)
    profiler, tables = Profiler(pool), defaultdict(list)
    for library, paths in zip(series.itertuples(), libraries, strict=True):
        found = profiler.tables(paths)
        depth = found["oligos"]["reads"].to_numpy()
        found["oligos"] = pool[["oligo", *FEATURES]].join(found["oligos"])
        found |= {"coverage_gc": coverage_by_gc(depth, pool["gc"]), "evenness": evenness(depth, library.sampled)}
        for kind, table in found.items():
            tables[kind].append(table.assign(library=library.library))
    tables["design_errors"] = [profiler.design_errors()]
    for kind, parts in tables.items():
        write = write_result if kind in ("oligos", "evenness") else write_table
        write(pd.concat(parts), outputs[kind], kind, {})
    write_multiqc(series.merge(pd.concat(tables["evenness"]), on="library").set_axis(sample_names), outputs["multiqc"])
