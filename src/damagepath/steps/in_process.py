"""The steps of a profile, one after another in this process. They are those that the rules call."""

from threadpoolctl import threadpool_limits

from damagepath.designs.table import write_designs
from damagepath.errors import UsageError
from damagepath.pipeline.config import further_inputs, is_address
from damagepath.pipeline.folder import OutputFolder
from damagepath.pipeline.jobs import jobs_of
from damagepath.pipeline.plan import Plan
from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.report.warnings import write_warnings
from damagepath.settings.stages import DesignSettings, VisitSettings
from damagepath.steps.align import align
from damagepath.steps.coverage_qc import coverage_qc
from damagepath.steps.import_counts import import_counts
from damagepath.steps.profile_tables import profile_tables
from damagepath.steps.sample import sample
from damagepath.stored import Stored

_ON_REQUEST = ("reconstruct", "recovery", "forecast", "library_figures", "write_report")


def write_profile_tables(plan: Plan, cores: int) -> None:
    """All that `damagepath profile` writes, but for recovery, the figures and the page."""
    if plan.runs or is_address(plan.config["designs"]) or plan.config["demo"]["enabled"]:
        raise UsageError("Only local files can be profiled from Python. To download or simulate, use the command.")
    stored, folder = Stored(plan.config["outdir"]), OutputFolder(plan.config["outdir"], plan.inputs())
    jobs = [job for job in jobs_of(plan, fitted=False) if job.step not in _ON_REQUEST]
    wanted = [
        *(name for job in jobs for name in job.outputs(plan)),
        *(name for key, name in plan.outputs("write_report").items() if key != "page"),
    ]
    folder.check(wanted)
    # The rules have one thread of BLAS, and more would change the last digits.
    with folder.writing(), threadpool_limits(1):
        folder.begin_without_snakemake()
        write_designs(plan.design_source(), stored["designs"], DesignSettings.of(plan.config))
        if plan.counted:
            import_counts(stored, plan.config["counts"], plan.library_rows())
        else:
            _align_all(plan, stored, cores)
            profile_tables(stored, plan.library_rows(), plan.series, plan.sample_names())
            coverage_qc(stored, VisitSettings.of(plan.config))
            _export(stored, plan.config["reads"]["export_bam"])
        stored.write_settings(plan.config)
        write_warnings(stored, plan.mode(fitted=False), "damagepath.profile, in Python", further_inputs(plan.config))
        folder.finish(wanted, request="")


def _align_all(plan: Plan, stored: Stored, cores: int) -> None:
    index = DesignIndex.read(stored["designs"], plan.config["reads"]["max_distance"])
    for name in plan.libraries:
        designs, blank = plan.read_inputs(name).get("designs", []), plan.may_be_blank(name)
        sample(stored, name, plan.lanes(name), designs, plan.sample_settings(name), min(cores, 2), blank)
        align(stored, name, plan.align_settings(name), cores, blank, index)


def _export(stored: Stored, wanted: bool) -> None:
    if not wanted:
        return
    from damagepath.reads.formats.export import export_bam, export_reference  # pysam is slow to import

    export_reference(stored["designs"], stored.outputs("export_reference")["fasta"])
    for name in stored.libraries:
        tables = [stored.of(kind, name) for kind in ("reads", "alignments", "errors")]
        export_bam(
            stored["designs"], tables[0], tables[1], tables[2], stored.outputs("export_bam", library=name)["bam"]
        )
