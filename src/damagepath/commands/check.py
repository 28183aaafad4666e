"""`damagepath check`: find in seconds what would stop a long run."""

from argparse import Namespace
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.commands.options import given_config
from damagepath.designs.table import load_designs
from damagepath.errors import DamagepathError, listed
from damagepath.experiment.predictors import choose_predictors
from damagepath.limits import BLANK_SHARE, SURVEY_READS
from damagepath.pipeline.config import is_address
from damagepath.pipeline.plan import Plan
from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.reads.formats.sifting import sifted
from damagepath.reads.formats.subsample import lane_reads, mates_note, origin_of
from damagepath.reads.layout.in_words import differences, in_words
from damagepath.reads.stage import calibrate
from damagepath.reads.tally import Tally
from damagepath.reads.verdict import misfit
from damagepath.settings.stages import AlignSettings, DesignSettings, LaneFiles, PredictorSettings
from damagepath.sources.counts import read_counts


class _BlankError(DamagepathError):
    """It stops a run only if no other library can stand in."""


@dataclass(frozen=True)
class _Trial:
    counts: pd.DataFrame
    layout: pd.DataFrame
    warnings: list[str]


def run(options: Namespace) -> int:
    plan = Plan(given_config(options, required=("designs", "samples")))
    source = plan.config["designs"]
    print(f"Config and sample sheet: {len(plan.library_rows())} libraries.")
    for condition in plan.conditions:
        if condition.name and plan.series:
            left_out = f"; left out, since it has no {condition.lacks}" * bool(condition.lacks)
            print(f"Condition {condition.name}: {len(condition.libraries)} libraries{left_out}.")
    if is_address(source):
        print("The designs are still to be downloaded, so neither they nor the reads were tried.")
        return 0
    designs, _ = load_designs(Path(source), DesignSettings.of(plan.config))
    print(f"Designs: {len(designs):,}, of {designs['length'].min()} to {designs['length'].max()} bases.")
    if plan.series:
        _, exposure, *covariates = choose_predictors(designs, source, PredictorSettings.of(plan.config))[0].columns
        print(f"Exposure: {exposure}. Covariates: {listed(covariates) or 'none'}.")
    if plan.counted:
        counts, notes = read_counts(Path(plan.config["counts"]), designs, [row.library for row in plan.library_rows()])
        print(f"Counts: from {counts.sum().min():,} to {counts.sum().max():,} reads per library.", *notes, sep="\n")
        print("No fault found.")
        return 0
    index, trials = DesignIndex(designs, AlignSettings.of(plan.config).max_distance), []
    blanks: dict[str, DamagepathError] = {}
    for library in plan.libraries.values():
        role = f"{library.role} at time {library.time:g}"
        for accession in (lane.accession for lane in library.lanes if lane.accession):
            print(f"Library {library.name} ({accession}), {role}: not tried, since it is downloaded by the run.")
        local = [lane for row, lane in zip(library.lanes, plan.lanes(library.name), strict=True) if not row.accession]
        lanes, notes = sifted(local, plan.merge, origin_of(source, plan.sample_settings(library.name)))
        for note in notes:
            print(f"Library {library.name}: {note}")
        for lane in lanes:
            name = library.name if len(lanes) == 1 else f"{library.name} ({lane.reads})"
            try:
                trials.append(_try(library.name, name, lane, index, source, plan))
            except _BlankError as error:
                blanks[library.name] = error
                print(f"Library {library.name} ({lane.reads}), {role}: blank or empty, and will be left out.")
            else:
                print(f"Library {library.name} ({lane.reads}), {role}: {_summary(trials[-1])}")
    roles = ("baseline", "followup") if plan.series else ()
    needed = [[name for name, library in plan.libraries.items() if library.role == role] for role in roles]
    for names in (names for names in (*needed, list(plan.libraries)) if set(names) <= set(blanks)):
        raise blanks[names[0]]
    warnings = [warning for trial in trials for warning in trial.warnings] + list(map(str, blanks.values()))
    if trials:
        warnings += differences(
            pd.concat(trial.counts for trial in trials), pd.concat(trial.layout for trial in trials)
        )
    for warning in warnings:
        print(f"Warning: {warning}")
    verdict = "Nothing would stop the run, but see the warnings." if warnings else "No fault found."
    print(f"{verdict} Only the start of each read file was read.")
    return 0


def _try(library: str, name: str, lane: LaneFiles, index: DesignIndex, designs: str, plan: Plan) -> _Trial:
    settings, source = plan.align_settings(library), f"Library {library} ({lane.reads})"
    with closing(lane_reads(lane, plan.merge, origin_of(designs, plan.sample_settings(library)))) as batches:
        first = next(batches, None)
    if first is None:
        raise _BlankError(f"{source}: the file has no reads. Check the path, or copy it again.")
    rows = np.sort(np.random.default_rng(settings.seed).permutation(len(first))[:SURVEY_READS])
    sequences, qualities = first.sequences.take(rows), first.qualities.take(rows)
    learnt, tally = calibrate(index, sequences, qualities, settings, plan.merge, source), Tally(index)
    pieces = learnt.pieces(sequences, qualities)
    tally.add(pieces.record, pieces.sequences, learnt.aligner.align(pieces.sequences, pieces.qualities))
    if cause := misfit(tally, source, settings.min_assigned):
        is_blank = plan.may_be_blank(library) and tally.accounting()["assigned"] <= BLANK_SHARE * SURVEY_READS
        raise _BlankError(cause) if is_blank else DamagepathError(cause)
    counts = pd.DataFrame([{"library": name, **tally.accounting(), **learnt.decision()}])
    warnings = [f"Library {name}: {text}" for text in (mates_note(lane, plan.merge), *learnt.layout.warnings) if text]
    return _Trial(counts, learnt.description.assign(library=name), warnings)


def _summary(trial: _Trial) -> str:
    row = next(trial.counts.itertuples())
    fragments = f", and {row.fragments:,} are fragments" if row.fragments else ""
    chimeras = f"; {row.chimeras:,} are chimeras" if row.chimeras else ""
    lines = [
        f"{row.assigned:,} of {row.sampled:,} reads assigned, at a mean distance of {row.mean_distance:.2f}"
        f"{fragments}{chimeras}",
        *in_words(trial.layout),
        f"Where a read stops inside its design, the rest counts as {row.short_ends}, because {row.short_ends_reason}",
    ]
    return ".\n  ".join(lines) + "."
