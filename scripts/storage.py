from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.damage import write_storage
    from damagepath.settings.inputs import LibraryPaths, StoragePaths

    write_storage(
        snakemake.input.designs,
        snakemake.input.accounting,
        LibraryPaths.each(snakemake.input),
        snakemake.input.fragments,
        snakemake.input.predictors,
        snakemake.input.outcome,
        StoragePaths.named(snakemake.output),
    )
