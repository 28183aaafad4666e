"""Time and memory at the study's size, and at ten times that in each direction."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import HEADER, measure, simulate_library
from benchmarks.reads import ours
from damagepath import mediate
from damagepath.simulate.world import random_pool
from tests.helpers import write_designs

WIDEST = 450_000
PAIRS = 5


def library(folder, count, reads):
    pool = random_pool(count, seed=1)
    designs = pd.DataFrame({"oligo": [f"d{k}" for k in range(count)], "sequence": pool})
    return write_designs(folder / f"{count}.fa", pool), simulate_library(folder / f"{count}.fq.gz", designs, reads)


def fit_planted(n, p, cores=1):
    """Five mediators among noise. The table is made here, in one piece, so that no copy of it counts as ours."""
    rng = np.random.default_rng(0)
    values = rng.standard_normal((p + 8, n))
    values[8:13] += 0.5 * values[2]
    failure = rng.exponential(np.exp(-0.4 * (values[2] + values[8:13].sum(axis=0)) - 0.3 * np.abs(values[3])))
    censoring = rng.exponential(3, n)
    values[0], values[1] = np.minimum(failure, censoring), failure < censoring
    names = ["time", "status", "X", *(f"Z{k}" for k in range(5)), *(f"M{k}" for k in range(p))]
    table, began = pd.DataFrame(values.T, columns=names, copy=False), time.perf_counter()
    assert mediate(table, "time", "status", "X", "M*", "Z*", cores=cores).pathways["significant"][:5].all()
    if p == WIDEST:
        print(f"Without making the table, {time.perf_counter() - began:.1f} s on {cores}")


def main(folder):
    warm_up, (designs, reads) = library(folder, 100, 1000), library(folder, 12_500, 1_000_000)
    (folder / "ten.fq.gz").write_bytes(reads.read_bytes() * 10)
    print(HEADER)
    measure("1M reads, 12,500 designs", ours, designs, reads, 1, 0, warm_up=warm_up)
    measure("1M reads, 125,000 designs", ours, *library(folder, 125_000, 1_000_000), 1, 0, warm_up=warm_up)
    for _ in range(PAIRS):
        (_, one), (_, two) = (
            measure(f"10M reads on {cores}", ours, designs, folder / "ten.fq.gz", cores, 0, warm_up=warm_up)
            for cores in (1, 2)
        )
        print(f"{one / two:.2f} times as fast on 2 cores")
    for n, p in ((500, 300), (500, 100_000), (500, WIDEST), (6000, 300), (60_000, 300), (6000, 3000)):
        measure(f"tuned fit, n = {n:,}, p = {p:,} ({8 * n * p / 1e6:,.0f} MB)", fit_planted, n, p, warm_up=(300, 20))
    measure(f"p = {WIDEST:,} on 2 cores", fit_planted, 500, WIDEST, 2, warm_up=(300, 20))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
