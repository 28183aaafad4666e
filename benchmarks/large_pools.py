"""The memory and time of `damagepath profile` on large pools: python -m benchmarks.large_pools [DESIGNS ...]"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.helpers import damagepath, fastq, write_designs
from tests.independent import noisy_reads

LENGTH, READS, AT_A_TIME = 150, 1_000_000, 50_000


def write_inputs(folder, count):
    """One read in a thousand is badly damaged, so that minimap2's index is needed too."""
    rng = np.random.default_rng(count)
    letters = np.frombuffer(b"ACGT", np.uint8)[rng.integers(4, size=(count, LENGTH), dtype=np.uint8)]
    pool, reads = [row.tobytes().decode() for row in letters], []
    for first in range(0, count, AT_A_TIME):
        part = pool[first : first + AT_A_TIME]
        reads += noisy_reads(rng, part, READS * len(part) // count, 0.005, 0.005, 0.001)
    reads += noisy_reads(rng, pool[:AT_A_TIME], READS // 1000, 0.12, 0.12, 0.05)
    (folder / "reads.fastq").write_text(fastq(reads))
    return write_designs(folder / "designs.fasta", pool), folder / "reads.fastq"


def main(count):
    with tempfile.TemporaryDirectory() as scratch:
        designs, reads = write_inputs(folder := Path(scratch), count)
        result = damagepath("profile", "--designs", designs, "--reads", reads, "--out", folder / "out", "--cores", 1)
        assert result.returncode == 0, result.stderr
        jobs = {
            path.relative_to(folder / "out/benchmarks").parts[0]: path for path in folder.rglob("benchmarks/**/*.tsv")
        }
        table = pd.concat({name: pd.read_csv(path, sep="\t") for name, path in jobs.items()})[["max_rss", "cpu_time"]]
        size = (folder / "out/designs.parquet").stat().st_size / 2**20
        print(f"{count:,} designs, whose table has {size:.0f} MB\n{table.droplevel(1).round()}", flush=True)


if __name__ == "__main__":
    for count in map(int, sys.argv[1:] or (200_000, 1_000_000)):
        main(count)
