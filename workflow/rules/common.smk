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
from damagepath.pipeline.folder import OutputFolder
from damagepath.pipeline.plan import Plan, exit_on_error
from damagepath.report.catalogue import FIGURES
from damagepath.settings import stages

with exit_on_error():
    plan = Plan(config)
out = plan.out
folder = OutputFolder(plan.config["outdir"])
if workflow.is_main_process:
    folder.warn_if_made_elsewhere()

# A command's local jobs go to warm workers, unless they are to have software of their own.
WARM = handover.ADDRESS in os.environ and not workflow.deployment_settings.deployment_method
if WARM:
    shell.prefix("{sys.executable:q} -IS {handover.__file__:q}")

RULES = Path(str(workflow.current_basedir))
CHECKED = plan.series and plan.config["checks"]["enabled"]
# The tables from which the outcome is built.
SERIES = {
    "designs": out("designs.parquet"),
    "coverage": out("cohort/coverage.parquet"),
    "accounting": out("accounting.parquet"),
    "distances": plan.per_library("libraries/{library}/distances.parquet"),
    "completed": plan.per_library("libraries/{library}/completed.parquet"),
    "fragments": (
        plan.per_library("fragments/{library}.parquet") if plan.config["cohort"]["fragments"] != "ignore" else []
    ),
}
# Every library's reads and errors, and the baseline's alone.
LIBRARIES = {name: plan.per_library(f"{name}/{{library}}.parquet") for name in ("alignments", "errors", "unknown")}
BASELINE = {name: out(f"{name}/{plan.baseline}.parquet") for name in LIBRARIES}


wildcard_constraints:
    library="|".join(map(re.escape, plan.libraries)),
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


def complete_jobs():
    """Give each of our rules that runs a script what they all have: a log, a timing, the software, and a digest
    of its code as a parameter, so that it reruns when that code changes."""
    for job in workflow.rules:
        if job.script and Path(job.snakefile).parent == RULES and not job.params.get("code"):
            script = Path(job.script)
            wildcards = sorted(job.wildcard_names, key=str(job.output[0]).index)
            name = Path(script.stem, *(f"{{{wildcard}}}" for wildcard in wildcards))
            job.set_params(code=code_digest(script.name))
            job.conda_env = job.conda_env or str(ROOT / "envs" / "damagepath.yaml")
            # A workflow that uses ours as a module may have set its own, and may give all paths a prefix.
            if not job.log:
                job.log_modifier = job.output_modifier
                job.set_log(out(f"logs/{name}.log"))
            if not job.benchmark and not WARM:  # a warm worker times itself
                job.benchmark_modifier = job.output_modifier
                job.benchmark = out(f"benchmarks/{name}.tsv")


def figure_files(group):
    """Each figure as PNG, which enters `snakemake --report`, as PDF, and as the table behind it."""
    in_report = partial(report, caption="../report/figure.rst", category=group.capitalize())
    shown = [
        in_report(out(f"figures/{name}.png"), labels={"figure": title}) for name, (title, _) in FIGURES[group].items()
    ]
    others = [out(f"figures/{name}.{suffix}") for name in FIGURES[group] for suffix in ("pdf", "tsv")]
    return {"shown": shown, "others": others}


def threshold_fits(table, with_chosen):
    return lambda wildcards: plan.threshold_fits(checkpoints.thresholds.get().output[0], table, with_chosen)


def report_inputs():
    groups = ["reads", "profile"]
    found = {"designs": SERIES["designs"], "accounting": SERIES["accounting"], "layout": out("layout.parquet")}
    found |= tables(".", "oligos") | tables("profile", "site_spectrum", "homopolymers", "evenness", "coverage_gc")
    if plan.series:
        groups += ["pathways", "cohort"]
        found |= tables("cohort", "predictors", "thresholds") | tables(
            "mediation", "pathways", "summary", "diagnostics"
        )
        found |= tables(".", "comparison") if plan.is_study() else {}
        found |= tables("simulated", "planted") if plan.config["demo"]["enabled"] else {}
    if CHECKED:
        groups += ["checks"]
        found |= tables("checks", "verdicts", "stability", "sensitivity", "noise", "selection")
        found |= tables("checks", "effects", "reliability", "shared_rates", "context_rates")
        found |= tables("checks", "storage", "storage_rates", "loss")
    return found | {"figures": [out(f"figures/{name}.png") for group in groups for name in FIGURES[group]]}


def simulation_batches(table):
    with exit_on_error():
        return plan.simulation_batches(table)
