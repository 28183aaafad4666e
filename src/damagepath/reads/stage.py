"""From a library's sampled reads to its alignment and error tables, in batches."""

import logging
import zlib
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.errors import DamagepathError, listed
from damagepath.files.tables import read_batches, read_metadata, read_table, table_writer, write_table
from damagepath.parallel import ordered_map
from damagepath.progress import Progress
from damagepath.reads.alignment.aligner import Aligned, Aligner, DesignIndex
from damagepath.reads.layout.description import describe
from damagepath.reads.layout.learning import learn_layout
from damagepath.reads.layout.model import FORWARD_TAIL, Layout
from damagepath.reads.layout.short_ends import UndecidedError
from damagepath.reads.rows import Rows, as_rows
from damagepath.reads.tally import Tally
from damagepath.reads.verdict import check_fit
from damagepath.settings.stages import AlignSettings

logger = logging.getLogger(__name__)
_BATCH = 40_000
# Enough to tell another pool's reads, without waiting for all of them.
_EARLY_CHECK_READS = 200_000
_NEARLY_ALL = 0.999


@dataclass(frozen=True)
class Calibration:
    """What a sample shows of a library, and an aligner for it."""

    aligner: Aligner
    layout: Layout
    description: pd.DataFrame

    def decision(self) -> dict[str, str]:
        """The columns of `counts` on reads that stop inside their design."""
        unread = self.layout.sides[FORWARD_TAIL].cut_from == 0
        return {"short_ends": "unread" if unread else "damage", "short_ends_reason": self.layout.reason}


def calibrate(
    index: DesignIndex, sequences: pa.Array, qualities: pa.Array, settings: AlignSettings, merged: bool, source: str
) -> Calibration:
    """`source` names the library and its files."""
    survey = index.survey(sequences, qualities)
    try:
        layout = learn_layout(survey, settings, index.shortest_insert, merged)
    except UndecidedError as error:
        raise DamagepathError(f"{source}: {error}") from None
    description = describe(survey, layout)
    strands = description["strand"][description["strand_share"] > _NEARLY_ALL]
    only_strand = "+-".index(strands.iloc[0]) if len(strands) else -1
    return Calibration(Aligner(index, layout, settings.min_quality, only_strand), layout, description)


def align_library(
    designs: str, reads: str, survey: str, outputs: Mapping[str, str], settings: AlignSettings, threads: int
) -> None:
    """`outputs` has a path for each table, by the name of its kind."""
    origin, total = read_metadata(reads), pq.read_metadata(reads).num_rows
    library, labels = origin["library"], {"simulated": origin["simulated"]}
    source = f"Library {library} ({listed(entry['file'] for entry in origin['inputs'])})"
    index, sample = DesignIndex(read_table(designs), settings.max_distance), next(read_batches(survey, _BATCH))
    merged = origin["settings"]["mates"] == "merge"
    learnt = calibrate(index, sample["sequence"], sample["quality"], settings, merged, source)
    names, tally = pa.array(index.names, pa.string()), Tally(index)
    progress = Progress(f"aligning {library}", "reads", total)

    def work(batch: pa.RecordBatch) -> tuple[pa.RecordBatch, Aligned, Rows]:
        aligned = learnt.aligner.align(batch["sequence"], batch["quality"])
        return batch, aligned, as_rows(batch["read"].to_numpy(), aligned, names, index.lengths)

    with ExitStack() as stack:
        writers = [
            stack.enter_context(table_writer(outputs[kind], kind, settings, labels | {"library": library}))
            for kind in Rows._fields
        ]
        batches = ordered_map(work, read_batches(reads, _BATCH), threads)
        for count, (batch, aligned, rows) in enumerate(batches, start=1):
            for write, columns in zip(writers, rows, strict=True):
                write(columns)
            tally.add(batch["read"].to_numpy(), batch["sequence"], aligned)
            progress.advance(len(batch))
            if count * _BATCH == _EARLY_CHECK_READS:
                # A file may be sorted, so its first reads are held to a laxer share.
                check_fit(tally, source, settings.min_assigned / 10)
        check_fit(tally, source, settings.min_assigned)

    row = {"input": origin["input_reads"], **tally.accounting(), **learnt.decision(), **labels}
    warnings = [f"Library {library}: {warning}" for warning in learnt.layout.warnings]
    if settings.min_quality and pd.isna(row["mean_quality"]):
        warnings.append(f"Library {library} has no base qualities, so `reads.min_quality` masks nothing in it.")
    for warning in warnings:
        logger.warning(warning)
    facts = {"inputs": origin["inputs"], "notes": origin["notes"] + warnings}
    write_table(pd.DataFrame([row]).assign(library=library), outputs["counts"], "counts", settings, **facts)
    rng = np.random.default_rng([settings.seed, zlib.crc32(library.encode()), 1])
    for kind, table in (
        ("distances", tally.distances()),
        ("positions", tally.positions()),
        ("qualities", tally.qualities()),
        ("lengths", tally.lengths()),
        ("completed", tally.completed(rng)),
        ("layout", learnt.description),
    ):
        write_table(table.assign(library=library), outputs[kind], kind, settings)
