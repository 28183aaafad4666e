"""A uniform, seeded sample of a library, drawn in one pass."""

import zlib
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from damagepath.designs.fasta import reference_name
from damagepath.errors import DamagepathError
from damagepath.files.checksums import describe_input
from damagepath.files.markers import SIMULATED_PREFIX, UNTRIMMED_PREFIX
from damagepath.files.tables import table_writer
from damagepath.files.textfiles import check_readable
from damagepath.limits import LONGEST_READ, SURVEY_READS
from damagepath.parallel import made_ahead
from damagepath.progress import Progress
from damagepath.reads.formats.batches import Reads
from damagepath.reads.formats.files import holds_mates, read_pairs, read_sequences, too_long
from damagepath.reads.formats.origin import Origin
from damagepath.reads.formats.phred import QualityScale
from damagepath.reads.formats.sifting import sifted
from damagepath.settings.stages import LaneFiles, SampleSettings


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


@dataclass
class _Facts:
    """What the table of reads records of its library."""

    library: str
    input_reads: int = 0
    simulated: bool = False
    untrimmed: bool = False
    notes: list[str] = field(default_factory=list)
    # The notes that the terminal shows too.
    remarks: list[str] = field(default_factory=list)
    inputs: list[object] = field(default_factory=list)


def subsample(
    library: str,
    lanes: Sequence[LaneFiles],
    designs: str,
    output: str,
    survey: str,
    settings: SampleSettings,
    threads: int,
    may_be_blank: bool = False,
) -> None:
    """Write the sample in input order, and to `survey` a small sample of that. `designs` is the design file."""
    lanes, notes = sifted(lanes, settings.mates == "merge", origin_of(designs, settings))
    facts, size = _Facts(library, notes=notes), settings.subsample
    rng = np.random.default_rng([settings.seed, zlib.crc32(library.encode())])
    kept, surveyed = _Reservoir(size), _Reservoir(min(size or SURVEY_READS, SURVEY_READS))
    with table_writer(output, "reads", settings, vars(facts)) as write:
        for batch in made_ahead(_batches(lanes, designs, settings, rng, facts, threads, may_be_blank), threads):
            surveyed.add(batch)
            if size:
                kept.add(batch)
            else:
                write(batch.columns)
        for columns in kept.sample():
            write(columns)
        facts.inputs += [describe_input(Path(path)) for lane in lanes for path in (lane.reads, lane.reads2) if path]
        facts.remarks += facts.notes
        if facts.input_reads < size:
            facts.notes.append(f"Library {library} has under {size:,} reads, and is kept whole.")
        with table_writer(survey, "reads", settings) as write_survey:
            if facts.input_reads:
                write_survey(pa.concat_batches(surveyed.sample()))


def lane_reads(lane: LaneFiles, merge: bool, origin: Origin, threads: int = 1) -> Generator[Reads, None, None]:
    path, scale = Path(lane.reads), QualityScale(Path(lane.reads))
    if merge:
        from damagepath.reads.formats.merging import merge_pairs  # needs numba, which is slow to import

        pairs = read_pairs(path, Path(lane.reads2) if lane.reads2 else None, origin)
        batches: Iterator[Reads] = (merge_pairs(first, second, scale) for first, second in pairs)
    else:
        batches = scale.converted(read_sequences(path, origin, min(threads - 1, 1)))
    for reads in batches:
        if (longest := pc.max(pc.binary_length(reads.sequences)).as_py() or 0) > LONGEST_READ:
            raise too_long(path, f"{longest:,}")
        origin.old_qualities = bool(scale.is_old)
        yield reads


def mates_note(lane: LaneFiles, merge: bool) -> str:
    """What a user should know if the lane's one file holds both mates, and only the first are used."""
    if merge or not holds_mates(Path(lane.reads)):
        return ""
    return f"{lane.reads} holds both mates of each pair. The first are used; `reads.mates: merge` would use both."


def origin_of(designs: str, settings: SampleSettings) -> Origin:
    """CRAM files may be aligned to the design file as it is, or to its designs with or without the primers."""

    @cache
    def references() -> list[tuple[str, str]]:
        from damagepath.designs.files import read_design_file  # needs pandas, which is slow to import

        if not designs:
            return []
        if settings.cram_reference:
            check_readable(Path(settings.cram_reference), "the CRAM reference")
        table = read_design_file(Path(settings.cram_reference or designs))
        left, right = settings.left_primer.upper(), settings.right_primer.upper()
        found = list(zip(table["oligo"], table["sequence"], strict=True))
        if left or right:
            cores = [(name, sequence.removeprefix(left).removesuffix(right)) for name, sequence in found]
            found += [*cores, *((name, left + core + right) for name, core in cores)]
        return found + [(reference_name(name), sequence) for name, sequence in found]

    return Origin(references, settings.cram_reference or designs)


def _batches(
    lanes: Sequence[LaneFiles],
    designs: str,
    settings: SampleSettings,
    rng: np.random.Generator,
    facts: _Facts,
    threads: int,
    may_be_blank: bool,
) -> Iterator[_Batch]:
    progress, merge = Progress(f"reading {facts.library}", "reads"), settings.mates == "merge"
    for lane in lanes:
        before, note, origin = facts.input_reads, mates_note(lane, merge), origin_of(designs, settings)
        for reads in lane_reads(lane, merge, origin, threads):
            facts.simulated |= reads.first_name.startswith(SIMULATED_PREFIX)
            facts.untrimmed |= reads.first_name.startswith(UNTRIMMED_PREFIX)
            index = facts.input_reads + np.arange(len(reads))
            columns = {"read": index, "sequence": reads.sequences, "quality": reads.qualities}
            yield _Batch(pa.record_batch(columns), rng.random(len(reads)))
            facts.input_reads += len(reads)
            progress.advance(len(reads))
        count = facts.input_reads - before
        failed = f"{lane.reads} has {origin.failed_qc:,} reads flagged as failing QC (0x200), which are left out."
        facts.notes += [note] * bool(note) + [failed] * bool(origin.failed_qc)
        facts.notes += [f"{lane.reads} has Phred+64 qualities, which are read as such."] * origin.old_qualities
        parents = f"{lane.reads} has {origin.duplex_parents:,} parents of duplex reads, which are left out."
        facts.notes += [parents] * bool(origin.duplex_parents)
        if count == 0 and not may_be_blank:
            cause = (
                "all reads are flagged as failing QC (0x200)"
                if origin.failed_qc
                else "the file has no reads, and is empty"
            )
            raise DamagepathError(f"{lane.reads}: {cause}. Check the path, or copy it again.")
        if lane.expected_reads not in (
            0,
            count,
            count + origin.failed_qc + origin.duplex_parents,
            2 * count if note else count,
        ):
            raise DamagepathError(
                f"{lane.reads}: the file has {count:,} reads, but the sample sheet expects "
                f"{lane.expected_reads:,}. Check that it is the right run, and whole."
            )
