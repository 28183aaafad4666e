"""From a library's sampled reads to its alignment and error tables, in batches."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.errors import listed
from damagepath.parallel import ordered_map
from damagepath.progress import Progress
from damagepath.reads.alignment.aligner import Aligned, Aligner
from damagepath.reads.alignment.assignment import ASSIGNED, DISTANCE, END, START, STATUS, STATUSES, TARGET
from damagepath.reads.alignment.calls import HIT, LENGTH, PLACEMENTS, POSITION, TYPE
from damagepath.reads.tally import Tally
from damagepath.tables import read_batches, read_metadata, read_table, table_writer, write_table

_BATCH = 40_000
_CALIBRATION_READS = 3_000
# Enough to tell another pool's reads, without waiting for all of them.
_EARLY_CHECK_READS = 200_000

Columns = dict[str, Any]


def align_library(
    designs: str, reads: str, outputs: Mapping[str, str], settings: Mapping[str, Any], threads: int
) -> None:
    """`outputs` has the paths of alignments, errors, counts, distances and positions."""
    origin, total = read_metadata(reads), pq.read_metadata(reads).num_rows
    library = origin["library"]
    source = f"Library {library} ({listed(entry['file'] for entry in origin['inputs'])})"
    aligner = Aligner(read_table(designs), settings).calibrated(_spread_sample(reads))
    names, tally = pa.array(aligner.names, pa.string()), Tally(aligner)
    progress = Progress(f"aligning {library}", "reads", total)

    def work(batch: pa.RecordBatch) -> tuple[pa.Array, Aligned, Columns, Columns]:
        aligned = aligner.align(batch["sequence"])
        return batch["sequence"], aligned, *_columns(batch["read"].to_numpy(), aligned, names)

    labels = {"simulated": origin["simulated"]}
    with (
        table_writer(outputs["alignments"], "alignments", settings, labels) as write_alignments,
        table_writer(outputs["errors"], "errors", settings, labels) as write_errors,
    ):
        batches = ordered_map(work, read_batches(reads, _BATCH), threads)
        for count, (sequences, aligned, alignments, errors) in enumerate(batches, start=1):
            write_alignments(alignments)
            write_errors(errors)
            tally.add(sequences, aligned)
            progress.advance(len(sequences))
            if count * _BATCH == _EARLY_CHECK_READS:
                # A file may be sorted, so its first reads are held to a laxer share.
                tally.check(source, {"min_assigned": settings["min_assigned"] / 10})
        tally.check(source, settings)
    row = {"input": origin["input_reads"], **tally.accounting(), **labels}
    for kind, table in (
        ("counts", pd.DataFrame([row])),
        ("distances", tally.distances()),
        ("positions", tally.positions()),
    ):
        facts = {key: origin.get(key, []) for key in ("inputs", "notes")} if kind == "counts" else {}
        write_table(table.assign(library=library), outputs[kind], kind, settings, **facts)


def _spread_sample(reads: str) -> pa.Array:
    """Reads from the start, middle and end of the table."""
    with pq.ParquetFile(reads) as file:
        groups = sorted({0, file.num_row_groups // 2, file.num_row_groups - 1})
        sequences = file.read_row_groups(groups, ["sequence"], use_threads=False)["sequence"].combine_chunks()
    return sequences.take(np.linspace(0, len(sequences) - 1, min(len(sequences), _CALIBRATION_READS)).astype(int))


def _columns(reads: np.ndarray, aligned: Aligned, names: pa.Array) -> tuple[Columns, Columns]:
    hits, calls = aligned.hits, aligned.calls
    unassigned = hits[:, STATUS] != ASSIGNED

    def if_assigned(values: np.ndarray) -> pa.Array:
        return pa.array(values.astype(np.int32), mask=unassigned)

    alignments = {
        "read": reads,
        "status": _coded(hits[:, STATUS], pa.array(STATUSES)),
        "oligo": _coded(if_assigned(hits[:, TARGET] >> 1), names),
        "strand": _coded(if_assigned(hits[:, TARGET] & 1), pa.array(["+", "-"])),
        "distance": if_assigned(hits[:, DISTANCE]),
        "start": if_assigned(hits[:, START]),
        "end": if_assigned(hits[:, END]),
    }
    errors = {
        "read": reads[calls[:, HIT]],
        "oligo": _coded(hits[calls[:, HIT], TARGET] >> 1, names),
        "type": _coded(calls[:, TYPE], pa.array(ERROR_TYPES)),
        "position": calls[:, POSITION],
        "length": calls[:, LENGTH],
        "placements": calls[:, PLACEMENTS],
    }
    return alignments, errors


def _coded(indices: np.ndarray | pa.Array, values: pa.Array) -> pa.Array:
    return pa.DictionaryArray.from_arrays(pa.array(indices).cast(pa.int32()), values, safe=False)
