"""A uniform, seeded sample of a library, drawn in one pass."""

import logging
import tempfile
import zlib
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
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
from damagepath.reads.formats.files import read_pairs, read_sequences
from damagepath.tables import read_table, table_writer
from damagepath.textfiles import check_readable, first_bytes

logger = logging.getLogger(__name__)

# Our simulator's reads are named so, which lets their results say that they are simulated.
SIMULATED_PREFIX = "damagepath-simulated."
Lanes = Sequence[Mapping[str, Any]]


@dataclass
class _Batch:
    reads: np.ndarray
    sequences: pa.Array
    keys: np.ndarray

    def up_to(self, key: float) -> "_Batch":
        kept = self.keys <= key
        return self if kept.all() else _Batch(self.reads[kept], self.sequences.filter(kept), self.keys[kept])


def subsample(library: str, lanes: Lanes, designs: str, output: str, settings: Mapping[str, Any], threads: int) -> None:
    """Write the sample in input order. Each lane has `reads`, `reads2` and `expected_reads`."""
    facts: dict[str, Any] = {"library": library, "input_reads": 0, "simulated": False}
    size = settings["subsample"]
    rng = np.random.default_rng([settings["seed"], zlib.crc32(library.encode())])
    with table_writer(output, "reads", settings, facts) as write, cram_reference(lanes, designs, settings) as reference:
        batches = _batches(lanes, settings["mates"] == "merge", reference, rng, facts, threads)
        for batch in _smallest_keys(batches, size) if size else batches:
            write({"read": batch.reads, "sequence": batch.sequences})
        facts["inputs"] = [
            describe_input(Path(lane[key])) for lane in lanes for key in ("reads", "reads2") if lane[key]
        ]
        if facts["input_reads"] < size:
            facts["notes"] = [
                f"Library {library} has {facts['input_reads']:,} reads, under {size:,}, and is kept whole."
            ]
            logger.info(facts["notes"][0])


def lane_sequences(
    lane: Mapping[str, Any], merge: bool, reference: str, threads: int = 1
) -> Generator[tuple[str, pa.Array], None, None]:
    """Each batch's first name, and its sequences in upper case."""
    path = Path(lane["reads"])
    if merge:
        from damagepath.reads.formats.merging import merge_pairs  # needs numba, which is slow to import

        pairs = read_pairs(path, Path(lane["reads2"]) if lane["reads2"] else None, reference)
        batches = ((first[0].name, merge_pairs(first, second)) for first, second in pairs)
    else:
        batches = (
            (name, _in_upper_case(pa.array(sequences, pa.string())))
            for name, sequences in read_sequences(path, reference, min(threads - 1, 1))
        )
    for name, sequences in batches:
        if (longest := pc.max(pc.binary_length(sequences)).as_py() or 0) > LONGEST_READ:
            raise DamagepathError(
                f"{path}: a read has {longest:,} bases, past the limit of {LONGEST_READ:,}. Check that these are "
                "reads of an oligo pool, and filter out the long ones."
            )
        yield name, sequences


def _in_upper_case(sequences: pa.Array) -> pa.Array:
    letters = np.frombuffer(sequences.buffers()[2], np.uint8)
    return pc.ascii_upper(sequences) if letters.max(initial=0) >= ord("a") else sequences


@contextmanager
def cram_reference(lanes: Lanes, designs: str, settings: Mapping[str, Any]) -> Iterator[str]:
    """A FASTA for CRAM files, in a scratch folder, because htslib writes an index beside it."""
    if not any(first_bytes(Path(lane["reads"])) == b"CRAM" for lane in lanes):
        yield ""
        return
    with tempfile.TemporaryDirectory() as scratch:
        reference = Path(scratch) / "reference.fasta"
        if settings["cram_reference"]:
            check_readable(Path(settings["cram_reference"]), "the CRAM reference")
            reference.symlink_to(Path(settings["cram_reference"]).resolve())
        else:
            table = read_table(designs, ["oligo", "sequence"])
            write_fasta(table["oligo"], table["sequence"], reference)
        yield str(reference)


def _batches(
    lanes: Lanes, merge: bool, reference: str, rng: np.random.Generator, facts: dict[str, Any], threads: int
) -> Iterator[_Batch]:
    progress = Progress(f"reading {facts['library']}", "reads")
    for lane in lanes:
        before = facts["input_reads"]
        for name, sequences in lane_sequences(lane, merge, reference, threads):
            facts["simulated"] |= name.startswith(SIMULATED_PREFIX)
            yield _Batch(facts["input_reads"] + np.arange(len(sequences)), sequences, rng.random(len(sequences)))
            facts["input_reads"] += len(sequences)
            progress.advance(len(sequences))
        count = facts["input_reads"] - before
        if count == 0:
            raise DamagepathError(f"{lane['reads']}: the file has no reads. Check the path, or copy it again.")
        if lane["expected_reads"] not in (0, count):
            raise DamagepathError(
                f"{lane['reads']}: the file has {count:,} reads, but the sample sheet expects "
                f"{lane['expected_reads']:,}. Check that it is the right run, and whole."
            )


def _smallest_keys(batches: Iterator[_Batch], size: int) -> list[_Batch]:
    """The reads with the `size` smallest random keys are a uniform sample. At most 1.5 times that are held."""
    held: list[_Batch] = []
    limit, count = 1.0, 0

    def prune() -> float:
        key = float(np.partition(np.concatenate([batch.keys for batch in held]), size - 1)[size - 1])
        for k, batch in enumerate(held):
            held[k] = batch.up_to(key)
        return key

    for batch in batches:
        held.append(batch.up_to(limit))
        count += len(held[-1].keys)
        if count > 1.5 * size:
            limit, count = prune(), size
    if count > size:
        prune()
    return [batch for batch in held if len(batch.keys)]
