"""Time and memory at the study's size, and at ten times that in each direction."""

import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import HEADER, measure, simulate_library
from benchmarks.fits import WARM_UP, fit
from benchmarks.reads import ours
from damagepath.simulate.paper import generate
from damagepath.simulate.settings import Setting
from damagepath.simulate.world import random_pool
from tests.helpers import write_designs


def library(folder, count, reads):
    pool = random_pool(count, seed=1)
    designs = pd.DataFrame({"oligo": [f"d{k}" for k in range(count)], "sequence": pool})
    return write_designs(folder / f"{count}.fa", pool), simulate_library(folder / f"{count}.fq.gz", designs, reads)


def main(folder):
    warm_up, (designs, reads) = library(folder, 100, 1000), library(folder, 12_500, 1_000_000)
    (folder / "ten.fq.gz").write_bytes(reads.read_bytes() * 10)
    print(HEADER)
    for name, inputs in (
        ("1M reads, 12,500 designs", (designs, reads)),
        ("10M reads, 12,500 designs", (designs, folder / "ten.fq.gz")),
        ("1M reads, 125,000 designs", library(folder, 125_000, 1_000_000)),
    ):
        measure(f"{name}, no subsampling", ours, *inputs, 1, 0, warm_up=warm_up)
    for n, p in ((6000, 300), (60_000, 300), (6000, 3000)):
        table = generate(Setting(n=n, p=p), 0, 0)
        measure(f"tuned fit, n = {n:,}, p = {p:,}", fit, table, warm_up=(WARM_UP,))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
