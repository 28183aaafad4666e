"""Ways into the product that several test files share."""

import json
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.designs.table import write_designs as write_design_table
from damagepath.files.tables import read_table
from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.reads.alignment.hits import STATUSES
from damagepath.reads.formats.subsample import subsample
from damagepath.reads.stage import align_library, calibrate
from damagepath.settings.stages import AlignSettings, DesignSettings, LaneFiles, SampleSettings

ROOT = Path(__file__).parent.parent
ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTG"
# One fit and no checks, for the tests that are about something else.
SMALL_CONFIG = {"thresholds": {"tau": [0.03], "phi": [0.3]}, "checks": {"enabled": False}}


def damagepath(*arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", "damagepath", *map(str, arguments)], capture_output=True, text=True, **options
    )


def snakemake(folder, *arguments, snakefile=ROOT / "Snakefile"):
    command = [sys.executable, "-m", "snakemake", "-s", snakefile, "--scheduler", "greedy", *arguments]
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=folder)


def lifelines(name):
    """A table and lifelines' results for it, as tools/lifelines_reference.py stored them."""
    stored = json.loads((ROOT / "tests/data/lifelines.json").read_text())[name]
    return pd.DataFrame(stored["table"]), stored


def write_designs(path, sequences):
    path.write_text("".join(f">d{k}\n{sequence}\n" for k, sequence in enumerate(sequences)))
    return path


def fastq(reads, qualities=None):
    return "".join(
        f"@r{k}\n{read}\n+\n{qualities[k] if qualities else 'F' * len(read)}\n" for k, read in enumerate(reads)
    )


def raw(insert, length=150):
    return (insert + ADAPTER + "G" * length)[:length]


def typed(kind, **changes):
    """A stage's default settings, with those of the changes that it knows."""
    return replace(
        kind.default(), **{field.name: changes[field.name] for field in fields(kind) if field.name in changes}
    )


def align(designs, reads, **settings):
    """A row for each read, and a list of (type, position, length, placements) for each."""
    table = pd.DataFrame({"oligo": range(len(designs)), "sequence": designs, "duplicate_of": None})
    sequences, qualities = pa.array(reads, pa.string()), pa.nulls(len(reads), pa.string())
    settings = typed(AlignSettings, **settings)
    index = DesignIndex(table.assign(length=list(map(len, designs))), settings.max_distance)
    sample = sequences.take(list(range(0, len(reads), len(reads) // 4000 + 1)))
    learnt = calibrate(index, sample, qualities[: len(sample)], settings, False, "reads")
    aligned = learnt.aligner.align(sequences, qualities)
    hits = pd.DataFrame(aligned.hits, columns=["status", "target", "distance", "start", "end", "first", "last"])
    errors = [[] for _ in reads]
    for read, kind, *rest, _ in aligned.errors.tolist():
        errors[read].append((ERROR_TYPES[kind], *rest))
    return hits.assign(status=[STATUSES[code] for code in hits["status"]], design=hits["target"] // 2), errors


def sample_reads(folder, *files, **options):
    _write_sample(folder, *files, **options)
    return read_table(folder / "reads.parquet")


def _write_sample(folder, *files, mates="", merge=False, designs="", threads=1, expected=0, **settings):
    lanes = [LaneFiles(str(path), str(mates), expected) for path in files]
    sampling = typed(SampleSettings, **settings, mates="merge" if mates or merge else "r1")
    subsample("library", lanes, str(designs), folder / "reads.parquet", folder / "survey.parquet", sampling, threads)


def read_stage(folder, designs, reads, threads=1, mates="", **settings):
    """The paths of a library's tables, made as the workflow makes them."""
    names = "designs reads survey alignments errors fragments unknown "
    names += "counts distances positions qualities lengths completed layout"
    paths = {name: str(folder / f"{name}.parquet") for name in names.split()}
    write_design_table(designs, paths["designs"], typed(DesignSettings, **settings))
    _write_sample(folder, reads, threads=threads, mates=mates, **settings)
    align_library(paths["designs"], paths["reads"], paths["survey"], paths, typed(AlignSettings, **settings), threads)
    return paths


def stage_of(folder, designs, reads, qualities=None, **settings):
    """As `read_stage`, from sequences."""
    folder.mkdir(exist_ok=True)
    (folder / "r.fq").write_text(fastq(reads, qualities))
    return read_stage(folder, write_designs(folder / "d.fa", designs), folder / "r.fq", **settings)


def rates(paths):
    """Bases deleted, substituted and inserted, in %."""
    return tuple(100 * read_table(paths["counts"], ["deletion_rate", "substitution_rate", "insertion_rate"]).iloc[0])


def assert_same_tables(one, other, exact=True):
    names = sorted(path.relative_to(one) for path in one.rglob("*.parquet"))
    assert names and names == sorted(path.relative_to(other) for path in other.rglob("*.parquet"))
    for name in names:
        pd.testing.assert_frame_equal(
            read_table(one / name), read_table(other / name), check_exact=exact, obj=str(name)
        )
