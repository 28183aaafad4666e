"""The jobs of a whole run, and so the files that its folder should hold at the end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from damagepath.outputs import STEPS, all_of
from damagepath.pipeline.config import is_address
from damagepath.pipeline.plan import Plan

_CHECKS = ("effects", "site_rates", "composition", "noise", "stability", "sensitivity", "selection", "verdicts")


@dataclass(frozen=True)
class Job:
    step: str
    wildcards: dict[str, str] = field(default_factory=dict)

    def outputs(self) -> list[str]:
        return [name.format_map(self.wildcards) for name in STEPS[self.step].values()]

    def files(self) -> list[str]:
        """With its log and timing."""
        return [name.format_map(self.wildcards) for name in all_of(self.step)]


def jobs_of(plan: Plan, fitted: bool, thresholds: Sequence[str] = ()) -> list[Job]:
    """Whether the paper's model is `fitted`, and at which further `thresholds`, shows only during a run."""
    jobs = [*_sources(plan), Job("designs"), Job("write_report")]
    jobs += map(Job, ("import_counts", "count_figures")) if plan.counted else _reads(plan)
    if plan.series:
        jobs += map(Job, ("predictors", "storage", "lost_designs", "storage_figures"))
    if plan.series and not plan.counted:
        jobs += _cohort(plan)
        jobs += _model(plan, thresholds) if fitted else []
    return jobs


def _sources(plan: Plan) -> Iterator[Job]:
    if is_address(plan.config["designs"]):
        yield Job("download_designs")
    elif not plan.config["designs"]:
        yield Job("simulate_pool")
    if plan.config["demo"]["enabled"]:
        yield from (Job("simulate_library", {"library": name}) for name in plan.libraries)
    for accession in plan.runs:
        for mate in "12" if plan.merge else "1":
            yield Job("download_reads", {"accession": accession, "mate": mate})


def _reads(plan: Plan) -> Iterator[Job]:
    exported = plan.config["reads"]["export_bam"]
    for step in ("subsample", "align", *["export_bam"] * exported):
        yield from (Job(step, {"library": name}) for name in plan.libraries)
    yield from map(Job, ["export_reference"] * exported)
    yield from map(Job, ("accounting", "visits", "coverage_qc", "profile_tables", "profile_figures", "read_figures"))


def _cohort(plan: Plan) -> Iterator[Job]:
    yield from map(Job, ("split", "thresholds"))
    if len(plan.baselines) > 1:
        yield Job("pool_baseline")
    if plan.config["checks"]["enabled"] and len(plan.conditions) > 1:
        yield Job("condition_effects")


def _model(plan: Plan, thresholds: Sequence[str]) -> Iterator[Job]:
    variants = [name for name in thresholds if name]
    yield from map(Job, ("spectrum", "outcome", "describe", "fit", "working_points"))
    yield from map(Job, ("cohort_figures", "pathway_figures"))
    if plan.is_study():
        yield Job("comparison")
    if plan.config["demo"]["enabled"]:
        yield Job("list_planted")
    if plan.config["checks"]["enabled"]:
        yield from map(Job, (*_CHECKS, "check_figures"))
        variants += [name for names in plan.check_variants().values() for name in names]
    yield from (Job("fit_variant", {"variant": name}) for name in variants)
