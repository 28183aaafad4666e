import os
import re
import sys
from dataclasses import asdict
from itertools import chain
from pathlib import Path

try:
    import damagepath
except ImportError:
    sys.exit(
        "damagepath: error: the package is not installed beside Snakemake. "
        "In its checkout, run: python -m pip install ."
    )

from damagepath.bundle import ROOT
from damagepath.files.record import FINISHED, STATE
from damagepath.outputs import STEPS, job_name, table_path
from damagepath.pipeline import handover
from damagepath.pipeline.command import keep_command
from damagepath.pipeline.digest import code_digest
from damagepath.pipeline.folder import OutputFolder
from damagepath.pipeline.internals import is_main_process, suits_warm_workers, use_shell_safe_interpreter
from damagepath.pipeline.jobs import Job, jobs_of
from damagepath.pipeline.plan import Plan, exit_on_error
from damagepath.catalogue import figures_of
from damagepath.settings import stages

with exit_on_error():
    plan = Plan(config)
    use_shell_safe_interpreter()
    folder = OutputFolder(plan.config["outdir"], plan.inputs())
    if MAIN := is_main_process(workflow):
        folder.check(name for job in jobs_of(plan, fitted=True) for name in job.files(plan))
out = plan.out
BEGUN = out(folder.beginning(plan.request))


def table(kind):
    return out(table_path(kind))


def tables(*kinds):
    return {kind: table(kind) for kind in kinds}


def of_libraries(kind):
    return plan.per_library(table_path(kind))


def outputs(step):
    return {name: out(path) for name, path in plan.outputs(step).items()}


def guard(step):
    """Every rule's first input. It covers the jobs that `all` does not need, before Snakemake clears their outputs."""

    def checked(wildcards):
        if MAIN:
            with exit_on_error():
                folder.check(Job(step, dict(wildcards.items())).files(plan))
        return BEGUN

    return checked


def output_folder(wildcards, input):
    """The folder of a job's first input, which is its guard."""
    return str(Path(input[0]).parents[1])


# A command's local jobs go to warm workers, unless they need what only a plain job has.
WARM = handover.ADDRESS in os.environ and suits_warm_workers(workflow)
if WARM:
    shell.prefix("{sys.executable:q} -IS {handover.__file__:q}")
else:
    os.environ.pop(handover.ADDRESS, None)

SOFTWARE = str(ROOT / "envs" / "damagepath.yaml")
# All that the run has, if the paper's model can be fitted.
FULLEST = plan.mode(fitted=True)
# No figure need wait for these.
NOT_DRAWN = ("recovery_designs", "agreement", "thresholds", "condition_effects", "loss_skill", "motifs")
ACCOUNTING = table("accounting")
# The reads of every design in every library.
DEPTHS = table("depths" if plan.counted else "coverage")
# The tables from which the outcome is built.
SERIES = tables("designs", "coverage", "visits") | {
    "distances": of_libraries("distances"),
    "completed": of_libraries("completed"),
    "fragments": of_libraries("fragments") if plan.config["cohort"]["fragments"] != "ignore" else [],
    "consensus": [*of_libraries("consensus"), *of_libraries("thinned")] if plan.fails_by_loss else [],
}
# Every library's reads and errors, and the baseline's alone.
LIBRARIES = {name: of_libraries(name) for name in ("alignments", "errors", "unknown")}
BASELINE = {name: plan.baseline_table(name) for name in LIBRARIES}


wildcard_constraints:
    library="|".join(map(re.escape, plan.libraries)) or "none",
    accession="[EDS]RR[0-9]+",
    mate="[12]",
    first="[0-9]+",
    stop="[0-9]+",


def scaled(base, per_mb=0, of=None):
    """A resource that grows with the size of all inputs, or `of` one, and doubles on each retry."""

    def amount(wildcards, input, attempt):
        size = Path(input[of]).stat().st_size / 2**20 if of else input.size_mb
        return int((base + per_mb * size) * 2 ** (attempt - 1))

    return amount


def log_file(step):
    return out(f"logs/{job_name(step)}.log")


def timing_file(step):
    """A warm worker times itself. Snakemake would see only the job that waits for it, so that timing is put aside."""
    return out(f"{STATE}/waiting/{job_name(step)}.tsv" if WARM else f"benchmarks/{job_name(step)}.tsv")


def figure_files(step, groups):
    """Each figure as PNG, which enters `snakemake --report`, as PDF, and as the table behind it."""
    files = outputs(step)
    return files | {
        name: report(files[name], caption="../report/figure.rst", category=group.capitalize(), labels={"figure": title})
        for group in groups
        for name, (title, _) in figures_of(group).items()
    }


def threshold_variants():
    return plan.threshold_variants(checkpoints.thresholds.get().output[0])


def threshold_fits(kind, with_chosen):
    return lambda wildcards: plan.fits([name for name in threshold_variants() if name or with_chosen], kind)


def all_jobs():
    return jobs_of(plan, True, threshold_variants()) if is_fitted() else jobs_of(plan, False)


def is_fitted():
    """Whether the paper's analysis runs. In an experiment that is known only once the events are counted."""
    if plan.counted or not plan.series:
        return False
    return plan.needs_fit or plan.has_enough_events(checkpoints.thresholds.get().output[0])


def report_inputs(wildcards):
    mode = plan.mode(is_fitted())
    return tables(*mode.tables()) | {"figures": [out(f"figures/{name}.png") for name in mode.figures()]}


def simulation_batches(kind):
    with exit_on_error():
        return plan.simulation_batches(kind)
