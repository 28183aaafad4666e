"""Ways into the product that several test files share."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.designs.table import write_designs as write_design_table
from damagepath.pipeline.config import defaults
from damagepath.reads.alignment.aligner import Aligner
from damagepath.reads.alignment.assignment import STATUSES
from damagepath.reads.formats.subsample import subsample
from damagepath.reads.stage import align_library
from damagepath.tables import read_table

ROOT = Path(__file__).parent.parent
ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTG"
SETTINGS = {**defaults()["reads"], "seed": 1, "duplicate_designs": "error"}
# One fit and no checks, for the tests that are about something else.
SMALL_CONFIG = {"thresholds": {"tau": [0.03], "phi": [0.3]}, "checks": {"enabled": False}}


def damagepath(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "damagepath", *map(str, arguments)], capture_output=True, text=True, **options
    )


def snakemake(folder, *arguments, snakefile=ROOT / "Snakefile"):
    command = [sys.executable, "-m", "snakemake", "-s", snakefile, "--scheduler", "greedy", *arguments]
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=folder)


def write_designs(path, sequences):
    path.write_text("".join(f">d{k}\n{sequence}\n" for k, sequence in enumerate(sequences)))
    return path


def fastq(reads):
    return "".join(f"@r{k}\n{read}\n+\n{'F' * len(read)}\n" for k, read in enumerate(reads))


def raw(insert, length=150):
    return (insert + ADAPTER + "G" * length)[:length]


def align(designs, reads, **settings):
    """A row for each read, and a list of (type, position, length, placements) for each."""
    table = pd.DataFrame({"oligo": range(len(designs)), "sequence": designs, "duplicate_of": None})
    sequences = pa.array(reads, pa.string())
    aligner = Aligner(table.assign(length=list(map(len, designs))), SETTINGS | settings)
    aligned = aligner.calibrated(sequences).align(sequences)
    hits = pd.DataFrame(aligned.hits, columns=["status", "target", "distance", "start", "end"])
    errors = [[] for _ in reads]
    for read, kind, *rest in aligned.calls.tolist():
        errors[read].append((ERROR_TYPES[kind], *rest))
    return hits.assign(status=[STATUSES[code] for code in hits["status"]], design=hits["target"] // 2), errors


def sample_reads(folder, *files, **options):
    _write_sample(folder, *files, **options)
    return read_table(folder / "reads.parquet")


def _write_sample(folder, *files, mates="", merge=False, designs="", threads=1, expected=0, **settings):
    lanes = [{"reads": str(path), "reads2": str(mates), "expected_reads": expected} for path in files]
    subsample(
        "library",
        lanes,
        str(designs),
        folder / "reads.parquet",
        SETTINGS | settings | ({"mates": "merge"} if mates or merge else {}),
        threads,
    )


def read_stage(folder, designs, reads, threads=1, **settings):
    """The paths of a library's tables, made as the workflow makes them."""
    names = ("designs", "reads", "alignments", "errors", "counts", "distances", "positions")
    paths = {name: str(folder / f"{name}.parquet") for name in names}
    write_design_table(designs, paths["designs"], SETTINGS | settings)
    _write_sample(folder, reads, threads=threads, **settings)
    align_library(paths["designs"], paths["reads"], paths, SETTINGS | settings, threads)
    return paths


def assert_same_tables(one, other):
    names = sorted(path.relative_to(one) for path in one.rglob("*.parquet"))
    assert names and names == sorted(path.relative_to(other) for path in other.rglob("*.parquet"))
    for name in names:
        pd.testing.assert_frame_equal(read_table(one / name), read_table(other / name), check_exact=True, obj=str(name))
