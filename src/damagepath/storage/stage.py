"""From the tables of a run to those of storage."""

from collections.abc import Iterator, Sequence

import numpy as np

from damagepath.cohort.coverage import count_fragments
from damagepath.cohort.exposure import Predictors
from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.files.tables import read_table, write_result
from damagepath.settings.inputs import LibraryPaths, StoragePaths
from damagepath.sites.counts import Sites, load_counts
from damagepath.storage.trends import FRAGMENTS, Measures, storage


def write_storage(
    designs: str,
    accounting: str,
    libraries: Sequence[LibraryPaths],
    fragments: Sequence[str],
    predictors: str,
    outcome: str,
    outputs: StoragePaths,
) -> None:
    """`libraries` are in the order of `accounting`."""
    pool, series = Predictors.read(predictors, outcome), read_table(accounting)
    sites = Sites(read_table(designs, ["oligo", "sequence"]).set_index("oligo")["sequence"][pool.oligos])
    # By library, error type, oligo and context; the last column has the whole design.
    events, at_risk = np.empty((2, len(libraries), len(ERROR_TYPES), len(pool.oligos), len(CONTEXTS) + 1), np.float32)
    depth = np.empty((len(libraries), len(pool.oligos)))
    for row, paths in enumerate(libraries):
        reads, _, counts = load_counts(paths, pool.oligos.to_series(), sites)
        depth[row] = np.bincount(reads.design, minlength=len(pool.oligos))
        for kind in range(len(ERROR_TYPES)):
            for table, values in ((events, counts.errors[kind]), (at_risk, counts.at_risk(kind))):
                table[row, kind] = np.column_stack([sites.by_context(values), sites.by_design(values)])
    broken = count_fragments(fragments).pivot(index="library", columns="oligo", values="reads")
    broken = broken.reindex(index=series["library"], columns=pool.oligos).fillna(0).to_numpy(float)

    def measures() -> Iterator[Measures]:
        yield Measures(ERROR_TYPES, *(table[..., -1].transpose(0, 2, 1) for table in (events, at_risk)))
        yield Measures([FRAGMENTS], broken[..., None], (broken + depth)[..., None])
        for kind, name in enumerate(ERROR_TYPES):
            yield Measures(
                [f"{context}_{name}" for context in CONTEXTS], events[:, kind, :, :-1], at_risk[:, kind, :, :-1]
            )

    found = storage(series, measures(), depth, pool)
    write_result(found.trends, outputs.storage, "storage", {})
    write_result(found.rates, outputs.storage_rates, "storage_rates", {})
    write_result(found.loss, outputs.loss, "loss", {})
