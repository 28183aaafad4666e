"""Whole commands on one core, start-up and report included, with a bare mappy loop beside `profile`."""

import resource
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import measure, real_pool, simulate_library, validation_data
from benchmarks.function import LIBRARIES, write_libraries
from benchmarks.reads import READS, mappy_loop, sequences, write_shuffled
from damagepath.simulate.world import random_pool
from tests.helpers import damagepath, raw


def timed(name, out, *arguments, baseline=None):
    """Print the CPU time of the command and all its jobs, and where it went."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = damagepath(*arguments, "--out", out, "--cores", 1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert result.returncode == 0, result.stderr
    cpu, jobs = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, {}
    for path in (out / "benchmarks").rglob("*.tsv"):
        rule = path.relative_to(out / "benchmarks").parts[0].removesuffix(".tsv")
        jobs[rule] = jobs.get(rule, 0) + pd.read_csv(path, sep="\t")["cpu_time"].sum()
    largest = pd.Series(jobs | {"Snakemake and imports": cpu - sum(jobs.values())}).nlargest(7)
    print(f"{name}: {cpu:.1f} CPU s" + (f", {baseline / cpu:.2f} times mappy" if baseline else ""))
    print("   ", ", ".join(f"{rule} {seconds:.1f}" for rule, seconds in largest.items()), flush=True)
    return cpu


def many_libraries(folder):
    reads, sheet = write_libraries(folder)
    profile = ("profile", "--designs", validation_data() / "dilution-series/designs.fasta")
    one = timed("profile, 1M real reads", folder / "one", *profile, "--reads", reads)
    many = timed(f"profile, {LIBRARIES} libraries", folder / "many", *profile, "--samples", sheet)
    print(f"    {many / one:.2f} times the one library")


def main(folder):
    pool, nanopore = validation_data() / "genscript-pool/designs.fasta", validation_data() / "raw-reads/nanopore"
    designs, coverage = real_pool()
    simulated = simulate_library(folder / "simulated.fq.gz", designs, READS, coverage["0a"].to_numpy())
    mixed = sequences(simulated)[: READS * 7 // 10] + list(map(raw, random_pool(READS * 3 // 10, seed=9)))
    real = ("profile", "--designs", nanopore / "designs.txt", "--reads", nanopore / "reads.fasta.gz")
    # Between them, these two compile the kernels that the timed runs use.
    damagepath(*real, "--out", folder / "warm-up")
    damagepath("demo", "--out", folder / "warm-up-demo")
    timed("profile, nanopore", folder / "nanopore", *real)
    few = simulate_library(folder / "few.fq.gz", designs, 1000)
    timed("profile, 1,000 reads", folder / "few", "profile", "--designs", pool, "--reads", few)
    for name, reads in (("1M reads", simulated), ("30 % foreign", write_shuffled(folder / "mixed.fq.gz", mixed))):
        mappy, _ = measure(f"mappy loop, {name}", mappy_loop, pool, reads)
        timed(f"profile, {name}", folder / name, "profile", "--designs", pool, "--reads", reads, baseline=mappy)
    many_libraries(folder)
    timed("demo", folder / "demo", "demo")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
