"""The damage spectrum: errors per read in half A, by trinucleotide context and error type."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damagepath.cohort.coverage import read_past_qc
from damagepath.cohort.split import read_split
from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES, MEDIATORS, NO_CONTEXT, base_contexts
from damagepath.files.tables import read_batches, write_table
from damagepath.reads.completion import NEGLIGIBLE_SHARE
from damagepath.settings.stages import SpectrumSettings
from damagepath.sites.unknown import count_unknown

ERROR_BATCH = 500_000


def write_spectrum(
    designs: str, coverage: str, split: str, errors: str, unknown: str, output: str, settings: SpectrumSettings
) -> None:
    oligos, halves = read_past_qc(designs, coverage), read_split(split)
    table = damage_spectrum(
        oligos, halves, read_batches(errors, ERROR_BATCH), read_batches(unknown, ERROR_BATCH), settings.indels
    )
    write_table(table, output, "spectrum", settings)


def damage_spectrum(
    oligos: pd.DataFrame,
    split: pd.DataFrame,
    errors: Iterable[pa.RecordBatch],
    unknown: Iterable[pa.RecordBatch],
    indels: str,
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
    depth = np.bincount(owner, minlength=len(oligos))
    unread, blanks = count_unknown(unknown, reads.get_indexer, owner, starts)
    # An N hides a substitution, but not an indel.
    hidden = np.array([unread + blanks if kind in ("Ti", "Tv") else unread for kind in ERROR_TYPES])
    rates = _over_known_sites(counts.reshape(len(oligos), len(CONTEXTS), -1), depth, hidden, contexts, starts)
    table = pd.DataFrame(rates, columns=list(MEDIATORS))
    table.insert(0, "oligo", oligos["oligo"].to_numpy())
    return table


def _over_known_sites(
    counts: np.ndarray, depth: np.ndarray, hidden: np.ndarray, contexts: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """Errors a read, had every site been read. A context that no read of an oligo shows has the pool's rate."""
    rates, lengths = counts / depth[:, None, None], np.diff(starts)
    partly = np.add.reduceat(hidden.max(axis=0), starts[:-1]) > NEGLIGIBLE_SHARE * depth * lengths
    if partly.any():
        inside = contexts != NO_CONTEXT
        cells, shape = (np.repeat(np.arange(len(depth)) * len(CONTEXTS), lengths) + contexts)[inside], counts.shape[:2]
        sites = np.bincount(cells, minlength=np.prod(shape)).reshape(*shape, 1)
        missed = np.stack([np.bincount(cells, row[inside], sites.size).reshape(shape) for row in hidden], axis=2)
        known = sites * depth[:, None, None] - missed
        pooled = counts.sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        rates[partly] = (sites * np.where(known > 0, counts / np.maximum(known, 1), pooled))[partly]
    return rates.reshape(len(depth), -1)
