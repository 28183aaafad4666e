"""Raw reads of an oligo pool in storage, with their truth beside them."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from xopen import xopen

from damagepath.compiled import kernel
from damagepath.designs.contexts import encode
from damagepath.files.atomic import atomic_path
from damagepath.files.markers import SIMULATED_PREFIX
from damagepath.files.tables import read_table, table_writer, write_table
from damagepath.settings.stages import SimulatorSettings
from damagepath.simulate.world import World, make_world, planted_table

_BATCH = 50_000
_LETTERS = np.frombuffer(b"ACGTN", np.uint8)


@dataclass(frozen=True)
class SimulatedReads:
    design: np.ndarray
    reverse: np.ndarray
    # The letters of each read, a row each; and the insert that it was read from, on the read's strand.
    letters: np.ndarray
    inserts: pa.Array


def write_library(designs: str, library: str, fastq: str, truth: str, settings: SimulatorSettings) -> None:
    """A library of the demo."""
    table = read_table(designs)
    table = table[table["duplicate_of"].isna()]
    world = make_world(list(table["sequence"]), settings.seed, settings.planted)
    write_reads(world, list(table["oligo"]), library, settings.reads, Path(fastq), Path(truth))


def write_planted(path: str, settings: SimulatorSettings) -> None:
    table = planted_table()
    write_table(table if settings.planted else table[:0], path, "planted", settings, simulated=True)


def write_reads(
    world: World,
    names: list[str],
    library: str,
    count: int,
    fastq: Path,
    truth: Path,
    coverage: np.ndarray | None = None,
    reverse_share: float = 0.0,
) -> None:
    done, oligos = 0, pa.array(names, pa.string())
    with (
        atomic_path(fastq) as temporary,
        xopen(temporary, "wb", threads=0, compresslevel=1) as output,
        table_writer(truth, "truth", {"seed": world.seed}, {"simulated": True}) as write_truth,
    ):
        for batch in simulate_reads(world, library, count, coverage, reverse_share):
            index = done + np.arange(len(batch.design))
            output.write(_fastq(index, batch.letters))
            strands = pa.array(["+", "-"]).take(batch.reverse.astype(int))
            columns = {"read": index, "oligo": oligos.take(batch.design), "strand": strands, "insert": batch.inserts}
            write_truth(pa.record_batch(columns))
            done += len(index)


def simulate_reads(
    world: World, library: str, count: int, coverage: np.ndarray | None = None, reverse_share: float = 0.0
) -> Iterator[SimulatedReads]:
    """`coverage` has a weight for each design, in place of the world's own."""
    rng, given = np.random.default_rng([world.seed, zlib.crc32(library.encode())]), world.parameters
    deletion, substitution = world.rates(library)
    weights = world.abundance if coverage is None else coverage
    tail, width = encode([given.read_through])[0], given.read_length
    shape = (given.insertion_rate, given.transition_share, given.run_extend)
    for first in range(0, count, _BATCH):
        design = rng.choice(len(weights), min(_BATCH, count - first), p=weights / weights.sum())
        reverse = rng.random(len(design)) < reverse_share
        frailty = rng.gamma(given.read_shape, 1 / given.read_shape, len(design))
        bases, starts = _damage(
            world.bases, world.starts, deletion, world.run_start, substitution, design, reverse, frailty, shape, rng
        )
        reads = _sequence(bases, starts, tail, width)
        flat = reads.reshape(-1)
        miscalled = rng.integers(len(flat), size=rng.binomial(len(flat), given.miscall_rate))
        flat[miscalled] = (flat[miscalled] + rng.integers(1, 4, len(miscalled))) % 4
        flat[rng.integers(len(flat), size=rng.binomial(len(flat), given.unknown_rate))] = 4
        # The truth is the insert as it was read, miscalls included.
        inside = np.arange(width) < np.diff(starts)[:, None]
        offsets = np.append(0, inside.sum(axis=1).cumsum()).astype(np.int32)
        letters = _LETTERS[reads]
        inserts = pa.StringArray.from_buffers(len(design), pa.py_buffer(offsets), pa.py_buffer(letters[inside]))
        yield SimulatedReads(design, reverse, letters, inserts)


def _fastq(index: np.ndarray, letters: np.ndarray) -> bytes:
    quality = b"F" * letters.shape[1]
    prefix = SIMULATED_PREFIX.encode()
    reads = np.ascontiguousarray(letters).view(f"S{letters.shape[1]}")[:, 0].tolist()
    return b"".join(
        b"@%s%d\n%s\n+\n%s\n" % (prefix, k, read, quality) for k, read in zip(index.tolist(), reads, strict=True)
    )


@kernel
def _damage(
    designs: np.ndarray,
    design_starts: np.ndarray,
    deletion: np.ndarray,
    run_start: np.ndarray,
    substitution: np.ndarray,
    chosen: np.ndarray,
    reverse: np.ndarray,
    frailty: np.ndarray,
    shape: tuple[float, float, float],
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """A damaged copy of each chosen design. `substitution` is by design, and the other rates by base."""
    insertion, transition_share, run_extend = shape
    bases = np.empty(2 * (design_starts[chosen + 1] - design_starts[chosen]).sum(), np.int8)
    starts = np.zeros(len(chosen) + 1, np.int64)
    at = 0
    for read, design in enumerate(chosen):
        position = design_starts[design]
        while position < design_starts[design + 1]:
            base, draw = designs[position], rng.random() - deletion[position] * frailty[read]
            position += 1
            if draw < 0:
                chance = run_start[position - 1]
                while rng.random() < chance:
                    position, chance = position + 1, run_extend
                continue
            if draw < substitution[design]:
                base ^= 2 if rng.random() < transition_share else 1 if rng.random() < 0.5 else 3
            bases[at] = base
            at += 1
            if substitution[design] <= draw < substitution[design] + insertion:
                bases[at] = int(4 * rng.random())
                at += 1
        starts[read + 1] = at
        if reverse[read]:
            for k in range((at - starts[read] + 1) // 2):
                bases[starts[read] + k], bases[at - 1 - k] = (3 - bases[at - 1 - k], 3 - bases[starts[read] + k])
    return bases[:at], starts


@kernel
def _sequence(bases: np.ndarray, starts: np.ndarray, tail: np.ndarray, width: int) -> np.ndarray:
    """Each insert and then the tail, to the read length. A two-colour sequencer reads no signal as G."""
    reads = np.empty((len(starts) - 1, width), np.int8)
    for read in range(len(reads)):
        size = starts[read + 1] - starts[read]
        for k in range(width):
            reads[read, k] = bases[starts[read] + k] if k < size else tail[k - size] if k - size < len(tail) else 2
    return reads
