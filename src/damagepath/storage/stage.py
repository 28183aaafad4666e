"""From the tables of a run to those of storage."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.experiment.depths import count_fragments, depth_matrix
from damagepath.experiment.exposure import Predictors
from damagepath.files.tables import read_table, write_result
from damagepath.settings.inputs import LibraryPaths, StoragePaths
from damagepath.sites.counts import Sites, load_counts
from damagepath.storage.analysis import analyse_storage
from damagepath.storage.rates import FRAGMENTS, Measures, all_errors


def write_storage(
    designs: str,
    accounting: str,
    depths: str,
    predictors: str,
    libraries: Sequence[LibraryPaths],
    fragments: Sequence[str],
    recovery: str,
    outputs: StoragePaths,
) -> None:
    """`libraries` and their `fragments` are in the order of `accounting`. With counts alone there are none."""
    table, series = read_table(predictors), read_table(accounting)
    pool = Predictors.of(table, table["oligo"])
    reads, errors = depth_matrix(read_table(depths), series["library"], pool.oligos), None
    lost = None
    if libraries:
        sites = Sites(read_table(designs, ["oligo", "sequence"]).set_index("oligo")["sequence"][pool.oligos])
        broken = depth_matrix(count_fragments(fragments), series["library"], pool.oligos)
        errors = partial(_measures, libraries, pool.oligos, sites, reads, broken)
        files = read_table(recovery).groupby("library")[["designs", "usable_at_equal_depth"]].sum()
        lost = (files["designs"] - files["usable_at_equal_depth"])[series["library"]].to_numpy()
    for kind, found in vars(analyse_storage(series, reads, pool, errors, lost)).items():
        write_result(found, getattr(outputs, kind), kind, {})


def _measures(
    libraries: Sequence[LibraryPaths],
    oligos: pd.Index,
    sites: Sites,
    reads: np.ndarray,
    broken: np.ndarray,
    rows: np.ndarray,
) -> Iterator[Measures]:
    # By library, error type, oligo and context; the last column has the whole design.
    events, at_risk = np.empty((2, len(rows), len(ERROR_TYPES), len(oligos), len(CONTEXTS) + 1), np.float32)
    for k, row in enumerate(rows):
        counts = load_counts(libraries[row], oligos.to_series(), sites)[2]
        for kind in range(len(ERROR_TYPES)):
            for table, values in ((events, counts.errors[kind]), (at_risk, counts.at_risk(kind))):
                table[k, kind] = np.column_stack([sites.by_context(values), sites.by_design(values)])
    by_type = Measures(ERROR_TYPES, *(table[..., -1].transpose(0, 2, 1) for table in (events, at_risk)))
    yield by_type
    yield all_errors(by_type)
    yield Measures([FRAGMENTS], broken[rows, :, None], (broken + reads)[rows, :, None])
    for kind, name in enumerate(ERROR_TYPES):
        yield Measures([f"{context}_{name}" for context in CONTEXTS], events[:, kind, :, :-1], at_risk[:, kind, :, :-1])
