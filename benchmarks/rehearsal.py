"""The published study at full size, on simulated reads of its real designs and coverage.

The config is the default one, with only its addresses changed to a stand-in for ENA on loopback.
Give a folder to keep the results in.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from benchmarks.common import real_pool, simulate_library, validation_data
from damagepath.pipeline.plan import Plan
from tests.helpers import snakemake
from tests.simulators.ena import serve

SIMULATED_AS = {"0a": "day0", "0b": "control", "2d": "day2", "4d": "day4", "7d": "day7"}


def main(folder):
    designs, coverage = real_pool()
    with serve() as ena, tempfile.TemporaryDirectory() as served:
        ena.files["designs.fasta"] = validation_data() / "genscript-pool/designs.fasta"
        for name, library in Plan({}).libraries.items():
            (lane,) = library.lanes
            path, weights = Path(served) / f"{name}.fastq.gz", coverage[name].to_numpy()
            simulate_library(path, designs, lane.expected_reads, weights, SIMULATED_AS[name], planted=True)
            ena.add_run(lane.accession, 2 * lane.expected_reads, {"_1": path})
        began = time.perf_counter()
        result = snakemake(folder, "--cores", 2, "--config", f"download={json.dumps(ena.addresses())}")
        seconds = time.perf_counter() - began
    if result.returncode:
        sys.exit(result.stderr)
    logs = folder / "results/benchmarks"
    jobs = pd.concat(
        pd.read_csv(path, sep="\t").assign(rule=path.relative_to(logs).parts[0].removesuffix(".tsv"))
        for path in logs.rglob("*.tsv")
    )
    by_rule = jobs.groupby("rule").agg(
        jobs=("s", "size"), longest_s=("s", "max"), peak_mb=("max_rss", "max"), load=("mean_load", "max")
    )
    print(by_rule.round(1).to_string())
    print(pd.read_parquet(folder / "results/comparison.parquet").head(11).to_string(index=False))
    print(
        f"{len(jobs)} jobs in {seconds:.0f} s on 2 cores, downloads included; "
        f"the largest took {jobs['max_rss'].max():.0f} MB; "
        f"the report has {(folder / 'results/report.html').stat().st_size / 1e6:.1f} MB"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept = Path(sys.argv[1] if len(sys.argv) > 1 else scratch)
        kept.mkdir(parents=True, exist_ok=True)
        main(kept)
