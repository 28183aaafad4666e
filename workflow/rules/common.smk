import os
import re
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path

try:
    import damagepath
except ImportError:
    sys.exit(
        "damagepath: error: the package is not installed beside Snakemake. "
        "In its checkout, run: python -m pip install ."
    )

from damagepath.bundle import ROOT
from damagepath.pipeline import handover
from damagepath.pipeline.digest import code_digest
from damagepath.pipeline.folder import STATE, OutputFolder
from damagepath.pipeline.internals import is_main_process, suits_warm_workers, use_shell_safe_interpreter
from damagepath.pipeline.plan import Plan, exit_on_error
from damagepath.report.figures.catalogue import figures_of
from damagepath.settings import stages

with exit_on_error():
    plan = Plan(config)
    use_shell_safe_interpreter()
out = plan.out
folder = OutputFolder(plan.config["outdir"])
if is_main_process(workflow):
    folder.warn_if_made_elsewhere()

# A command's local jobs go to warm workers, unless they need what only a plain job has.
WARM = handover.ADDRESS in os.environ and suits_warm_workers(workflow)
if WARM:
    shell.prefix("{sys.executable:q} -IS {handover.__file__:q}")
else:
    os.environ.pop(handover.ADDRESS, None)

SOFTWARE = str(ROOT / "envs" / "damagepath.yaml")
CHECKED = plan.config["checks"]["enabled"]
ACCOUNTING = out("accounting.parquet")
# The reads of every design in every library.
DEPTHS = out("depths.parquet" if plan.counted else "cohort/coverage.parquet")
# The tables from which the outcome is built.
SERIES = {
    "designs": out("designs.parquet"),
    "coverage": out("cohort/coverage.parquet"),
    "visits": out("cohort/visits.parquet"),
    "distances": plan.per_library("libraries/{library}/distances.parquet"),
    "completed": plan.per_library("libraries/{library}/completed.parquet"),
    "fragments": (
        plan.per_library("fragments/{library}.parquet") if plan.config["cohort"]["fragments"] != "ignore" else []
    ),
}
# Every library's reads and errors, and the baseline's alone.
LIBRARIES = {name: plan.per_library(f"{name}/{{library}}.parquet") for name in ("alignments", "errors", "unknown")}
BASELINE = {name: plan.baseline_table(name) for name in LIBRARIES}


wildcard_constraints:
    library="|".join(map(re.escape, plan.libraries)) or "none",
    accession="[EDS]RR[0-9]+",
    mate="[12]",


def tables(folder, *names):
    return {name: out(f"{folder}/{name}.parquet") for name in names}


def results(folder, *names):
    """Tables that also come as TSV."""
    return tables(folder, *names) | {"exports": [out(f"{folder}/{name}.tsv") for name in names]}


def scaled(base, per_mb=0, of=None):
    """A resource that grows with the size of all inputs, or `of` one, and doubles on each retry."""

    def amount(wildcards, input, attempt):
        size = Path(input[of]).stat().st_size / 2**20 if of else input.size_mb
        return int((base + per_mb * size) * 2 ** (attempt - 1))

    return amount


def log_file(name):
    return out(f"logs/{name}.log")


def timing_file(name):
    """A warm worker times itself. Snakemake would see only the job that waits for it, so that timing is put aside."""
    return out(f"{STATE}/waiting/{name}.tsv" if WARM else f"benchmarks/{name}.tsv")


def figure_files(group):
    """Each figure as PNG, which enters `snakemake --report`, as PDF, and as the table behind it."""
    in_report = partial(report, caption="../report/figure.rst", category=group.capitalize())
    shown = [
        in_report(out(f"figures/{name}.png"), labels={"figure": title})
        for name, (title, _) in figures_of(group).items()
    ]
    others = [out(f"figures/{name}.{suffix}") for name in figures_of(group) for suffix in ("pdf", "tsv")]
    return {"shown": shown, "others": others}


def threshold_fits(table, with_chosen):
    return lambda wildcards: plan.threshold_fits(checkpoints.thresholds.get().output[0], table, with_chosen)


def is_fitted():
    """Whether the paper's analysis runs. In an experiment that is known only once the events are counted."""
    if plan.counted or not plan.series:
        return False
    return plan.needs_fit or plan.has_enough_events(checkpoints.thresholds.get().output[0])


def report_inputs(wildcards):
    groups = ["counts"] if plan.counted else ["reads", "profile"]
    found = {"designs": SERIES["designs"], "accounting": ACCOUNTING} | tables("profile", "evenness", "coverage_gc")
    if plan.counted:
        found["depths"] = DEPTHS
    else:
        found |= tables(".", "layout", "oligos") | tables("profile", "site_spectrum", "homopolymers", "design_errors")
    if plan.series:
        groups += ["storage"]
        found |= tables("cohort", "predictors") | tables("checks", "storage", "storage_rates", "loss")
        found |= tables("storage", "shares", "conditions", "loss_skill", "motifs")
    if plan.series and not plan.counted:
        found |= tables("cohort", "thresholds", "visits")
        if CHECKED and len(plan.conditions) > 1:
            found["condition_effects"] = out("storage/effects.parquet")
    if is_fitted():
        groups += ["pathways", "cohort"]
        found |= tables("mediation", "pathways", "summary", "diagnostics")
        found |= tables(".", "comparison") if plan.is_study() else {}
        found |= tables("simulated", "planted") if plan.config["demo"]["enabled"] else {}
        if CHECKED:
            groups += ["checks"]
            found |= tables("checks", "verdicts", "stability", "sensitivity", "noise", "selection")
            found |= tables("checks", "effects", "reliability", "shared_rates", "context_rates")
    return found | {"figures": [out(f"figures/{name}.png") for group in groups for name in figures_of(group)]}


def simulation_batches(table):
    with exit_on_error():
        return plan.simulation_batches(table)
