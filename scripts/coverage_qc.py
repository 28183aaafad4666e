from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import VisitSettings
    from damagepath.steps.coverage_qc import coverage_qc
    from damagepath.stored import Stored

    coverage_qc(Stored(snakemake.params.folder), VisitSettings(**snakemake.params.settings), snakemake.params.corrects)
