"""Timing in a fresh process, and the inputs that the benchmarks share."""

import os
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
from threadpoolctl import threadpool_limits

from damagepath.designs.table import load_designs
from damagepath.settings.stages import DesignSettings
from damagepath.simulate.reads import write_reads
from damagepath.simulate.world import make_world

HEADER = "| Work | CPU s | Wall s | Peak MB |\n|---|---|---|---|"


def validation_data():
    if "DAMAGEPATH_VALIDATION_DATA" not in os.environ:
        sys.exit("Set DAMAGEPATH_VALIDATION_DATA; docs/contributing.md says what that folder holds.")
    return Path(os.environ["DAMAGEPATH_VALIDATION_DATA"]).resolve()


def real_pool():
    """The study's designs, and each one's real read count in each library."""
    folder = validation_data() / "genscript-pool"
    return load_designs(folder / "designs.fasta", DesignSettings.default())[0], pd.read_csv(
        folder / "coverage.tsv", sep="\t"
    )


def simulate_library(path, designs, count, coverage=None, library="day0", planted=False):
    world = make_world(list(designs["sequence"]), 1, planted)
    write_reads(world, list(designs["oligo"]), library, count, path, path.with_suffix(".truth"), coverage)
    return path


def measure(name, function, *arguments, warm_up=None):
    """Print a row of the table. A call with the `warm_up` arguments first loads libraries and kernels."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        cpu, wall, peak = pool.submit(_timed, function, arguments, warm_up).result()
    print(f"| {name} | {cpu:.1f} | {wall:.1f} | {peak:.0f} |", flush=True)
    return cpu, wall


def _timed(function, arguments, warm_up):
    with threadpool_limits(1):
        if warm_up is not None:
            function(*warm_up)
        cpu, wall = time.process_time(), time.perf_counter()
        function(*arguments)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    return cpu, wall, int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
