"""The damage spectrum: errors a read in half A, by trinucleotide context and error type."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damagepath.cohort.coverage import read_past_qc
from damagepath.designs.contexts import ERROR_TYPES, MEDIATORS, NO_CONTEXT, base_contexts
from damagepath.tables import read_batches, read_table, write_table

ERROR_BATCH = 500_000


def write_spectrum(
    designs: str, coverage: str, split: str, errors: str, output: str, settings: Mapping[str, Any]
) -> None:
    oligos, halves = read_past_qc(designs, coverage), read_table(split, read_dictionary=["oligo", "half"])
    table = damage_spectrum(oligos, halves, read_batches(errors, ERROR_BATCH), settings["indels"])
    write_table(table, output, "spectrum", settings)


def damage_spectrum(
    oligos: pd.DataFrame, split: pd.DataFrame, errors: Iterable[pa.RecordBatch], indels: str
) -> pd.DataFrame:
    half = split[split["half"] == "A"]
    owner = pd.Index(oligos["oligo"]).get_indexer(half["oligo"])
    reads, owner = pd.Index(half["read"][owner >= 0]), owner[owner >= 0]
    contexts, starts = base_contexts(list(oligos["sequence"]))
    counts = np.zeros(len(oligos) * len(MEDIATORS))
    for batch in errors:
        found = reads.get_indexer(batch["read"].to_numpy())
        batch, oligo = batch.filter(found >= 0), owner[found[found >= 0]]
        kind = pc.index_in(batch["type"], pa.array(ERROR_TYPES)).to_numpy()
        places = batch["placements"].to_numpy() if indels == "spread" else np.ones(len(batch), dtype=int)
        error = np.repeat(np.arange(len(batch)), places)
        shift = np.arange(len(error)) - (np.cumsum(places) - places)[error]
        # An insertion before the first base has position -1, and like the first base it has no context.
        context = contexts[starts[oligo[error]] + np.maximum(batch["position"].to_numpy()[error] + shift, 0)]
        error, context = error[context != NO_CONTEXT], context[context != NO_CONTEXT].astype(int)
        np.add.at(counts, oligo[error] * len(MEDIATORS) + context * len(ERROR_TYPES) + kind[error], 1 / places[error])
    rates = counts.reshape(len(oligos), len(MEDIATORS)) / np.bincount(owner, minlength=len(oligos))[:, None]
    table = pd.DataFrame(rates, columns=list(MEDIATORS))
    table.insert(0, "oligo", oligos["oligo"].to_numpy())
    return table
