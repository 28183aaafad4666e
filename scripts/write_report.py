from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.mode import Mode
    from damagepath.pipeline.folder import OutputFolder
    from damagepath.steps.report import report
    from damagepath.stored import Stored

    report(Stored(snakemake.params.folder), Mode(**snakemake.params.mode), snakemake.params.config)
    OutputFolder(snakemake.params.folder, snakemake.params.inputs).finish(
        snakemake.params.wanted, snakemake.params.request
    )
