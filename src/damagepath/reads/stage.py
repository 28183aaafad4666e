"""From a library's sampled reads to its alignment and error tables, in batches."""

import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.errors import DamagepathError, listed
from damagepath.files.schemas import SCHEMAS
from damagepath.files.tables import read_batches, read_metadata, table_writer, write_table
from damagepath.limits import SURVEY_READS
from damagepath.parallel import ordered_map
from damagepath.progress import Progress
from damagepath.reads.alignment.aligner import Aligned, Aligner, DesignIndex
from damagepath.reads.joined import Pieces, split_joined
from damagepath.reads.layout.description import describe
from damagepath.reads.layout.learning import learn_layout
from damagepath.reads.layout.model import FORWARD_TAIL, Layout
from damagepath.reads.layout.short_ends import UndecidedError
from damagepath.reads.rows import Origins, Rows, as_rows
from damagepath.reads.tally import Tally
from damagepath.reads.verdict import check_fit, misfit
from damagepath.settings.stages import AlignSettings

_BATCH = 40_000
# Enough to tell another pool's reads, without waiting for all of them.
_EARLY_CHECK_READS = 200_000
_NEARLY_ALL = 0.999
_NO_READS = pa.RecordBatch.from_pylist([], SCHEMAS["reads"])


@dataclass(frozen=True)
class Calibration:
    """What a sample shows of a library, and an aligner for it."""

    aligner: Aligner
    layout: Layout
    description: pd.DataFrame
    index: DesignIndex
    # Whether the library has reads with several inserts.
    joined: bool

    def pieces(self, sequences: pa.Array, qualities: pa.Array) -> Pieces:
        return split_joined(self.index, sequences, qualities) if self.joined else Pieces.whole(sequences, qualities)

    def decision(self) -> dict[str, str]:
        """The columns of `counts` on reads that stop inside their design."""
        unread = self.layout.sides[FORWARD_TAIL].cut_from == 0
        return {"short_ends": "unread" if unread else "damage", "short_ends_reason": self.layout.reason}


def calibrate(
    index: DesignIndex, sequences: pa.Array, qualities: pa.Array, settings: AlignSettings, merged: bool, source: str
) -> Calibration:
    """`source` names the library and its files."""
    pieces = split_joined(index, sequences, qualities)
    if joined := len(pieces.record) > len(sequences):
        chosen = np.sort(np.random.default_rng(0).permutation(len(pieces.record))[: max(len(sequences), SURVEY_READS)])
        sequences, qualities = pieces.sequences.take(chosen), pieces.qualities.take(chosen)
    survey = index.survey(sequences, qualities)
    try:
        layout = learn_layout(survey, settings, index.shortest_insert, merged)
    except UndecidedError as error:
        raise DamagepathError(f"{source}: {error}") from None
    description = describe(survey, layout)
    strands = description["strand"][description["strand_share"] > _NEARLY_ALL]
    only_strand = "+-".index(strands.iloc[0]) if len(strands) else -1
    aligner = Aligner(index, layout, settings.min_quality, only_strand, settings.chimeras == "count")
    return Calibration(aligner, layout, description, index, joined)


@dataclass(frozen=True)
class _Inserts:
    pieces: Pieces
    reads: np.ndarray
    origins: Origins


def _numbered(reads: str, unused: int, learnt: Calibration) -> Iterator[_Inserts]:
    """A read's first insert keeps its index. Further ones are numbered from the first index that is `unused`."""
    for batch in read_batches(reads, _BATCH):
        pieces = learnt.pieces(batch["sequence"], batch["quality"])
        record, further = batch["read"].to_numpy()[pieces.record], np.diff(pieces.record, prepend=-1) == 0
        yield _Inserts(pieces, np.where(further, unused + further.cumsum() - 1, record), Origins(record, pieces.start))
        unused += int(further.sum())


def align_library(
    designs: str | DesignIndex,
    reads: str,
    survey: str,
    outputs: Mapping[str, str],
    settings: AlignSettings,
    threads: int,
    may_be_blank: bool = False,
) -> None:
    """`outputs` has a path for each table, by the name of its kind.

    If the library `may_be_blank`, a misfit is only stored. Whether it stops the run depends on the other libraries.
    """
    origin, total = read_metadata(reads), pq.read_metadata(reads).num_rows
    library, labels = origin["library"], {"simulated": origin["simulated"]}
    source = f"Library {library} ({listed(entry['file'] for entry in origin['inputs'])})"
    index = designs if isinstance(designs, DesignIndex) else DesignIndex.read(designs, settings.max_distance)
    sample = next(read_batches(survey, _BATCH), _NO_READS)
    merged = origin["settings"]["mates"] == "merge"
    if origin.get("untrimmed") and settings.short_ends == "auto":
        settings = replace(settings, short_ends="damage")
    learnt = calibrate(index, sample["sequence"], sample["quality"], settings, merged, source)
    names, tally = pa.array(index.names, pa.string()), Tally(index)
    progress = Progress(f"aligning {library}", "reads", total)

    def work(batch: _Inserts) -> tuple[_Inserts, Aligned, Rows]:
        aligned = learnt.aligner.align(batch.pieces.sequences, batch.pieces.qualities)
        return batch, aligned, as_rows(batch.reads, batch.origins, aligned, names, index.lengths)

    with ExitStack() as stack:
        writers = [
            stack.enter_context(table_writer(outputs[kind], kind, settings, labels | {"library": library}))
            for kind in Rows._fields
        ]
        batches = ordered_map(work, _numbered(reads, origin["input_reads"], learnt), threads)
        for count, (batch, aligned, rows) in enumerate(batches, start=1):
            for write, columns in zip(writers, rows, strict=True):
                write(columns)
            tally.add(batch.reads, batch.pieces.sequences, aligned)
            progress.advance(int(batch.pieces.record[-1]) + 1)
            if count * _BATCH == _EARLY_CHECK_READS and not may_be_blank:
                # A file may be sorted, so its first reads are held to a laxer share.
                check_fit(tally, source, settings.min_assigned / 10)
        if not may_be_blank:
            check_fit(tally, source, settings.min_assigned)

    row = {"input": origin["input_reads"], **tally.accounting(), **learnt.decision(), **labels}
    row["further_inserts"] = row["sampled"] - total
    warnings = [f"Library {library}: {warning}" for warning in learnt.layout.warnings]
    if settings.min_quality and pd.isna(row["mean_quality"]):
        warnings.append(f"Library {library} has no base qualities, so `reads.min_quality` masks nothing in it.")
    facts = {"inputs": origin["inputs"], "notes": origin["notes"] + warnings, "warnings": warnings}
    facts |= {"remarks": origin.get("remarks", []), "misfit": misfit(tally, source, settings.min_assigned)}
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
