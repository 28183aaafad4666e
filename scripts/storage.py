from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.inputs import LibraryPaths, StoragePaths
    from damagepath.storage.stage import write_storage

    write_storage(
        snakemake.input.designs,
        snakemake.input.accounting,
        snakemake.input.depths,
        snakemake.input.predictors,
        LibraryPaths.each(snakemake.input),
        snakemake.input.fragments,
        StoragePaths.named(snakemake.output),
    )
