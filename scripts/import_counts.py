from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.profile.counted import write_counted
    from damagepath.settings.inputs import CountedPaths
    from damagepath.settings.stages import LibraryRow

    write_counted(
        snakemake.input.counts,
        snakemake.input.designs,
        [LibraryRow(**row) for row in snakemake.params.libraries],
        CountedPaths.named(snakemake.output),
    )
