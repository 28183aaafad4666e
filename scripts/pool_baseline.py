from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.visits import write_pooled_baseline
    from damagepath.settings.inputs import LibraryPaths

    write_pooled_baseline(
        snakemake.input.visits, LibraryPaths.each(snakemake.input), LibraryPaths.named(snakemake.output)
    )
