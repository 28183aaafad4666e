"""`damagepath.profile` on one core and with its imports, beside a bare mappy loop."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import measure, real_pool, simulate_library, validation_data
from benchmarks.reads import READS, mappy_loop, sequences, write_shuffled
from damagepath.simulate.world import random_pool
from tests.helpers import raw

LIBRARIES, EACH = 24, 50_000


def timed(name, designs, **inputs):
    arguments = {key: str(path) for key, path in inputs.items()}
    code = f"import damagepath; damagepath.profile({str(designs)!r}, **{arguments!r})"
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-c", code], check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"{name}: {(cpu := after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime):.1f} CPU s", flush=True
    )
    return cpu


def write_libraries(folder):
    """The real reads of the dilution series, as many small libraries and as one large one."""
    reads = [read for path in sorted(validation_data().glob("dilution-series/copies*.gz")) for read in sequences(path)]
    files = [write_shuffled(folder / f"lib{k}.fq.gz", reads[k * EACH : (k + 1) * EACH]) for k in range(LIBRARIES)]
    sheet = pd.DataFrame({"library": [f"lib{k}" for k in range(LIBRARIES)], "reads": files})
    sheet.to_csv(folder / "s.csv", index=False)
    return write_shuffled(folder / "1.fq.gz", reads), folder / "s.csv"


def main(folder):
    pool, dilution = (validation_data() / name / "designs.fasta" for name in ("genscript-pool", "dilution-series"))
    designs, coverage = real_pool()
    simulated = simulate_library(folder / "simulated.fq.gz", designs, READS, coverage["0a"].to_numpy())
    mixed = sequences(simulated)[: READS * 7 // 10] + list(map(raw, random_pool(READS * 3 // 10, seed=9)))
    timed("Compiling", pool, reads=simulate_library(folder / "few.fq.gz", designs, 20_000))
    for name, reads in (("1M reads", simulated), ("30 % foreign", write_shuffled(folder / "mixed.fq.gz", mixed))):
        mappy, _ = measure(f"mappy loop, {name}", mappy_loop, pool, reads)
        print(f"    {mappy / timed(name, pool, reads=reads):.2f} times mappy's speed")
    one, sheet = write_libraries(folder)
    ratio = timed(f"{LIBRARIES} libraries", dilution, samples=sheet) / timed("1M real reads", dilution, reads=one)
    print(f"    {ratio:.2f} times as long as the one library")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
