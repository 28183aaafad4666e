from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.profile.stage import write_profile
    from damagepath.settings.inputs import LibraryPaths

    write_profile(
        snakemake.input.designs,
        snakemake.input.accounting,
        LibraryPaths.each(snakemake.input),
        dict(snakemake.output.items()),
        snakemake.params.names,
    )
