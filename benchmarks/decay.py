"""The intervals of decay and of the lifetime, in simulated series: python -m benchmarks.decay [SERIES]"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import damagepath
from damagepath.decay.lifetime import Reserve
from damagepath.files.yamlfiles import load_yaml
from damagepath.forecast.stage import molecules_needed
from damagepath.simulate.world import random_pool
from damagepath.steps.on_request import forecast, recover
from damagepath.stored import Stored
from tests.decay.studies import performance, study_of
from tests.helpers import fastq
from tests.simulators.amounts import SHAPES, measured
from tests.simulators.molecules import Copying, copied_reads

POOL, STORED, NEEDED, DEPTH = random_pool(1000, seed=12, length=110), 1000.0, 0.9, 25


def profiled(folder, molecules, rng):
    """Each design keeps a Poisson number of molecules, whose copies an independent simulator reads."""
    kept, reads = rng.poisson(molecules, len(POOL)), []
    for count in set(kept) - {0}:
        own = [design for design, each in zip(POOL, kept, strict=True) if each == count]
        reads += copied_reads(
            own, Copying(count, round(DEPTH * count / molecules), amplification=0.2), rng.integers(9999)
        )[0]
    (folder / "r.fq").write_text(fastq(reads))
    return damagepath.profile(POOL, folder / "r.fq", folder / "out", needed=NEEDED, short_ends="damage")


def main(folder, seeds):
    rng, grid = np.random.default_rng(0), [3, 4, 5, 6, 8, 11, 15]
    usable = [profiled(folder, each, rng).recovery()["usable"].item() / len(POOL) for each in grid]
    edge = np.interp(NEEDED, usable, grid)
    profiled(folder, 200, rng)
    for step in (recover, forecast):
        step(stored := Stored(folder / "out"), load_yaml(folder / "out/effective-config.yaml"))
    reserve = Reserve((STORED,) * 3, False, *molecules_needed(stored, 1, errors_grow=False))
    print(f"Reads stop being readable at {edge:.1f} molecules; the forecast has {np.round(reserve.needed, 1)}.")
    for shape, left in SHAPES.items():
        truth = brentq(lambda time, left=left: STORED * left(time) - edge, 0, 1000)
        for replicates in (1, 3):
            studies = (study_of(folder, measured(shape, replicates, np.random.default_rng(seed))) for seed in seeds)
            rows = [study.lifetimes(reserve, {}).iloc[0] for study in studies]
            holds = np.mean([row["lifetime_low"] <= truth <= row["lifetime_high"] for row in rows])
            print(shape, replicates, performance(folder, shape, replicates, seeds), "lifetime:", holds, flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), range(7000, 7000 + int((sys.argv[1:] or [300])[0])))
