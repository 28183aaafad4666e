from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.noise import write_noise
    from damagepath.settings.inputs import SeriesPaths
    from damagepath.settings.stages import OutcomeSettings

    write_noise(
        SeriesPaths.named(snakemake.input),
        snakemake.input.split,
        snakemake.output[0],
        OutcomeSettings(**snakemake.params.settings),
    )
