"""The read stage, from a gzipped file to its tables, beside a bare mappy loop on the same file."""

import cProfile
import pstats
import random
import tempfile
from pathlib import Path

import dnaio
import mappy
from xopen import xopen

from benchmarks.common import HEADER, measure, real_pool, simulate_library, validation_data
from damagepath.reads.stage import align_library
from damagepath.settings.stages import AlignSettings
from damagepath.simulate.world import random_pool
from tests.helpers import fastq, raw, read_stage, typed

READS = 1_000_000


def ours(designs, reads, threads=1, subsample=READS):
    with tempfile.TemporaryDirectory() as folder:
        read_stage(Path(folder), designs, reads, threads, subsample=subsample)


def align_only(paths, threads):
    align_library(paths["designs"], paths["reads"], paths["survey"], paths, typed(AlignSettings), threads)


def breakdown(designs, reads):
    """Where the CPU time of one core goes."""
    parts = {
        "decompress and parse": "lane_reads",
        "learn the layout": "calibrate",
        "index the pool": "index_pool",
        "assign": "_assign",
        "call errors": "call_errors",
        "read Parquet": "read_batches",
        "write Parquet": "<lambda>",
    }
    with cProfile.Profile() as profile:
        ours(designs, reads)
    stats = pstats.Stats(profile)
    seconds = {
        part: sum(row[3] for (file, _, name), row in stats.stats.items() if name == function and "damagepath" in file)
        for part, function in parts.items()
    }
    seconds["the rest"] = stats.total_tt - sum(seconds.values())
    return ", ".join(f"{part} {value / stats.total_tt:.0%}" for part, value in seconds.items())


def mappy_loop(designs, reads):
    aligner = mappy.Aligner(str(designs), preset="sr", n_threads=1)
    with dnaio.open(reads, open_threads=0) as records:
        for record in records:
            next(aligner.map(record.sequence), None)


def sequences(path):
    with dnaio.open(path) as records:
        return [record.sequence for record in records]


def write_shuffled(path, reads):
    random.Random(0).shuffle(reads)
    with xopen(path, "wt") as output:
        output.write(fastq(reads[:READS]))
    return path


def main(folder):
    pool, dilution = validation_data() / "genscript-pool/designs.fasta", validation_data() / "dilution-series"
    designs, coverage = real_pool()
    simulated = simulate_library(folder / "simulated.fq.gz", designs, READS, coverage["0a"].to_numpy())
    warm_up = (pool, simulate_library(folder / "few.fq.gz", designs, 1000))
    real = [read for path in sorted(dilution.glob("copies*.gz")) for read in sequences(path)]
    mixed = sequences(simulated)[: READS * 7 // 10] + list(map(raw, random_pool(READS * 3 // 10, seed=9)))
    cases = {
        "Simulated reads of the real pool": (pool, simulated),
        "Real reads of the dilution series, shuffled": (
            dilution / "designs.fasta",
            write_shuffled(folder / "real.fq.gz", real),
        ),
        "Simulated, with 30 % foreign reads": (pool, write_shuffled(folder / "mixed.fq.gz", mixed)),
    }
    print(HEADER)
    ratios = []
    for name, inputs in cases.items():
        baseline, _ = measure(f"{name}: mappy loop", mappy_loop, *inputs)
        cpu, wall = measure(f"{name}: 1 core", ours, *inputs, warm_up=warm_up)
        _, wall_on_two = measure(f"{name}: 2 cores", ours, *inputs, 2, warm_up=warm_up)
        ratios.append(f"{name}: {baseline / cpu:.1f} times mappy; {wall / wall_on_two:.2f} times as fast on 2 cores")
    few, paths = read_stage(folder / "few", *warm_up), read_stage(folder / "all", pool, simulated)
    for threads in (1, 2):
        measure(f"The align rule alone, on {threads}", align_only, paths, threads, warm_up=(few, 1))
    print("", *ratios, breakdown(pool, simulated), sep="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
