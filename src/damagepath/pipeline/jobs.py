"""The jobs of a whole run, and so the files that its folder should hold at the end."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from damagepath.outputs import records_of
from damagepath.pipeline.config import is_address
from damagepath.pipeline.plan import Plan


@dataclass(frozen=True)
class Job:
    step: str
    wildcards: dict[str, str] = field(default_factory=dict)

    def outputs(self, plan: Plan) -> list[str]:
        return [name.format_map(self.wildcards) for name in plan.outputs(self.step).values()]

    def files(self, plan: Plan) -> list[str]:
        """With its log and timing."""
        return [*self.outputs(plan), *(name.format_map(self.wildcards) for name in records_of(self.step))]


def jobs_of(plan: Plan, fitted: bool, thresholds: Sequence[str] = ()) -> list[Job]:
    """Whether the paper's model is `fitted`, and at which further `thresholds`, shows only during a run."""
    mode = plan.mode(fitted)
    steps = [
        *["download_designs"] * is_address(plan.config["designs"]),
        *["simulate_pool"] * mode.demo,
        *("designs", "recovery", "library_figures", "write_report"),
        *(["import_counts"] if mode.counted else ["profile_tables", "coverage_qc", "forecast"]),
        *["predictors", "storage", "lost_designs"] * mode.series,
        *["decay"] * mode.weighed,
        *["split", "thresholds"] * (mode.series and not mode.counted),
        *["condition_effects"] * mode.by_condition,
        *["spectrum", "outcome", "fit", "working_points", "pathway_figures"] * mode.fitted,
        *["agreement"] * (mode.fitted and not mode.by_loss),
        *["effects", "checks"] * mode.checked,
    ]
    exported = plan.config["reads"]["export_bam"] and not mode.counted
    of_library = [*["simulate_library"] * mode.demo, "subsample", "align", "reconstruct", *["export_bam"] * exported]
    variants = [name for name in thresholds if name]
    variants += [name for names in plan.check_variants().values() for name in names] * mode.checked
    mates = "12" if plan.merge else "1"
    return [
        *map(Job, steps + ["export_reference"] * exported),
        *(Job("download_reads", {"accession": run, "mate": mate}) for run in plan.runs for mate in mates),
        *(Job(step, {"library": name}) for step in of_library for name in plan.libraries),
        *(Job("fit_variant", {"variant": name}) for name in variants),
    ]
