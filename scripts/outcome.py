from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.outcome import write_outcome
    from damagepath.settings.inputs import SeriesPaths
    from damagepath.settings.stages import OutcomeSettings

    write_outcome(
        SeriesPaths.named(snakemake.input),
        snakemake.input.split,
        snakemake.output[0],
        OutcomeSettings(**snakemake.params.settings),
    )
