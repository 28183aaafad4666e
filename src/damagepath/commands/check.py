"""`damagepath check`: find in seconds what would stop a long run."""

import tempfile
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from damagepath.cohort.predictors import choose_predictors
from damagepath.commands.options import given_config
from damagepath.designs.table import load_designs
from damagepath.errors import DamagepathError, listed
from damagepath.pipeline.config import is_address
from damagepath.pipeline.plan import Plan
from damagepath.reads.alignment.aligner import Aligner
from damagepath.reads.formats.subsample import cram_reference, lane_sequences
from damagepath.reads.tally import Tally
from damagepath.tables import write_table

_READS = 4_000


def run(options: Namespace) -> int:
    plan = Plan(given_config(options, required=("designs", "samples")))
    source, settings = plan.config["designs"], plan.config["reads"]
    print(f"Config and sample sheet: {len(plan.libraries)} libraries.")
    if is_address(source):
        print("The designs are still to be downloaded, so neither they nor the reads were tried.")
        return 0
    designs, _ = load_designs(Path(source), settings | plan.settings("duplicate_designs"))
    print(f"Designs: {len(designs):,}, of {designs['length'].min()} to {designs['length'].max()} bases.")
    if plan.series:
        _, exposure, *covariates = choose_predictors(designs, source, plan.config["mediation"])[0].columns
        print(f"Exposure: {exposure}. Covariates: {listed(covariates) or 'none'}.")
    aligner = Aligner(designs, settings)
    with tempfile.TemporaryDirectory() as scratch:
        write_table(designs, table := f"{scratch}/designs.parquet", "designs", {})
        for library in plan.libraries.values():
            for row, lane in zip(library.lanes, plan.lanes(library.name), strict=True):
                name = f"Library {library.name} ({row.accession or row.reads})"
                outcome = (
                    "not tried, since it is downloaded by the run"
                    if row.accession
                    else _try(name, lane, aligner, table, plan)
                )
                print(f"{name}, {library.role} at time {library.time:g}: {outcome}.")
    print("No fault found. Only the start of each read file was read.")
    return 0


def _try(name: str, lane: dict[str, object], aligner: Aligner, designs: str, plan: Plan) -> str:
    settings = plan.config["reads"]
    with (
        cram_reference([lane], designs, settings) as reference,
        closing(lane_sequences(lane, plan.merge, reference)) as batches,
    ):
        first = next(batches, None)
    if first is None:
        raise DamagepathError(f"{name}: the file has no reads. Check the path, or copy it again.")
    sequences = first[1][:_READS]
    aligner = aligner.calibrated(sequences)
    tally = Tally(aligner)
    tally.add(sequences, aligner.align(sequences))
    tally.check(name, settings)
    counts = tally.accounting()
    return "{assigned:,} of {sampled:,} reads assigned, at a mean distance of {mean_distance:.2f}".format(**counts)
