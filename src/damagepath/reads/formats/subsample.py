"""A uniform, seeded sample of a library, drawn in one pass."""

import logging
import tempfile
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damagepath.checksums import describe_input
from damagepath.designs.fasta import write_fasta
from damagepath.errors import DamagepathError
from damagepath.limits import LONGEST_READ
from damagepath.progress import Progress
from damagepath.reads.formats.batches import Reads
from damagepath.reads.formats.files import holds_mates, read_pairs, read_sequences
from damagepath.reads.settings import LaneFiles, SampleSettings
from damagepath.tables import read_table, table_writer
from damagepath.textfiles import check_readable, first_bytes

logger = logging.getLogger(__name__)

# Our simulator's reads are named so, which lets their results say that they are simulated.
SIMULATED_PREFIX = "damagepath-simulated."
# The reads from which a library's layout is learnt.
SURVEY_READS = 4_000


@dataclass(frozen=True)
class _Batch:
    columns: pa.RecordBatch
    keys: np.ndarray

    def up_to(self, key: float) -> "_Batch":
        kept = self.keys <= key
        return self if kept.all() else _Batch(self.columns.take(np.flatnonzero(kept)), self.keys[kept])


@dataclass
class _Reservoir:
    """The reads with the `size` smallest random keys are a uniform sample. At most 1.5 times that are held."""

    size: int
    _held: list[_Batch] = field(default_factory=list)
    _limit: float = 1.0

    def add(self, batch: _Batch) -> None:
        self._held.append(batch.up_to(self._limit))
        self._prune(1.5 * self.size)

    def sample(self) -> list[pa.RecordBatch]:
        self._prune(self.size)
        return [batch.columns for batch in self._held]

    def _prune(self, most: float) -> None:
        if sum(len(batch.keys) for batch in self._held) > most:
            keys = np.concatenate([batch.keys for batch in self._held])
            self._limit = float(np.partition(keys, self.size - 1)[self.size - 1])
            for k, batch in enumerate(self._held):
                self._held[k] = batch.up_to(self._limit)
        self._held = [batch for batch in self._held if len(batch.keys)]


def subsample(
    library: str,
    lanes: Sequence[LaneFiles],
    designs: str,
    output: str,
    survey: str,
    settings: SampleSettings,
    threads: int,
) -> None:
    """Write the sample in input order, and to `survey` a small sample of that."""
    facts: dict[str, Any] = {"library": library, "input_reads": 0, "simulated": False, "notes": []}
    size = settings.subsample
    rng = np.random.default_rng([settings.seed, zlib.crc32(library.encode())])
    kept, surveyed = _Reservoir(size), _Reservoir(min(size or SURVEY_READS, SURVEY_READS))
    with table_writer(output, "reads", settings, facts) as write, cram_reference(lanes, designs, settings) as reference:
        for batch in _batches(lanes, settings.mates == "merge", reference, rng, facts, threads):
            surveyed.add(batch)
            if size:
                kept.add(batch)
            else:
                write(batch.columns)
        for columns in kept.sample():
            write(columns)
        paths = [Path(path) for lane in lanes for path in (lane.reads, lane.reads2) if path]
        facts["inputs"] = list(map(describe_input, paths))
        if facts["input_reads"] < size:
            facts["notes"].append(
                f"Library {library} has {facts['input_reads']:,} reads, under {size:,}, and is kept whole."
            )
        for note in facts["notes"]:
            logger.info(note)
        with table_writer(survey, "reads", settings) as write_survey:
            write_survey(pa.concat_batches(surveyed.sample()))


def lane_reads(lane: LaneFiles, merge: bool, reference: str, threads: int = 1) -> Generator[Reads, None, None]:
    path = Path(lane.reads)
    if merge:
        from damagepath.reads.formats.merging import merge_pairs  # needs numba, which is slow to import

        pairs = read_pairs(path, Path(lane.reads2) if lane.reads2 else None, reference)
        batches: Iterator[Reads] = (merge_pairs(first, second) for first, second in pairs)
    else:
        batches = read_sequences(path, reference, min(threads - 1, 1))
    for reads in batches:
        if (longest := pc.max(pc.binary_length(reads.sequences)).as_py() or 0) > LONGEST_READ:
            raise DamagepathError(
                f"{path}: a read has {longest:,} bases, past the limit of {LONGEST_READ:,}. Check that these are "
                "reads of an oligo pool, and filter out the long ones."
            )
        yield reads


def mates_note(lane: LaneFiles, merge: bool) -> str:
    """What a user should know if the lane's one file holds both mates, and only the first are used."""
    if merge or not holds_mates(Path(lane.reads)):
        return ""
    return f"{lane.reads} holds both mates of each pair. The first are used; `reads.mates: merge` would use both."


@contextmanager
def cram_reference(lanes: Sequence[LaneFiles], designs: str, settings: SampleSettings) -> Iterator[str]:
    """A FASTA for CRAM files, in a scratch folder, because htslib writes an index beside it."""
    if not any(first_bytes(Path(lane.reads)) == b"CRAM" for lane in lanes):
        yield ""
        return
    with tempfile.TemporaryDirectory() as scratch:
        reference = Path(scratch) / "reference.fasta"
        if settings.cram_reference:
            check_readable(Path(settings.cram_reference), "the CRAM reference")
            reference.symlink_to(Path(settings.cram_reference).resolve())
        else:
            table = read_table(designs, ["oligo", "sequence"])
            write_fasta(table["oligo"], table["sequence"], reference)
        yield str(reference)


def _batches(
    lanes: Sequence[LaneFiles],
    merge: bool,
    reference: str,
    rng: np.random.Generator,
    facts: dict[str, Any],
    threads: int,
) -> Iterator[_Batch]:
    progress = Progress(f"reading {facts['library']}", "reads")
    for lane in lanes:
        before, note = facts["input_reads"], mates_note(lane, merge)
        facts["notes"] += [note] if note else []
        for reads in lane_reads(lane, merge, reference, threads):
            facts["simulated"] |= reads.first_name.startswith(SIMULATED_PREFIX)
            index = facts["input_reads"] + np.arange(len(reads))
            columns = {"read": index, "sequence": reads.sequences, "quality": reads.qualities}
            yield _Batch(pa.record_batch(columns), rng.random(len(reads)))
            facts["input_reads"] += len(reads)
            progress.advance(len(reads))
        count = facts["input_reads"] - before
        if count == 0:
            raise DamagepathError(f"{lane.reads}: the file has no reads. Check the path, or copy it again.")
        if lane.expected_reads not in (0, count, 2 * count if note else count):
            raise DamagepathError(
                f"{lane.reads}: the file has {count:,} reads, but the sample sheet expects "
                f"{lane.expected_reads:,}. Check that it is the right run, and whole."
            )
