from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.thresholds import write_thresholds
    from damagepath.settings.inputs import SeriesPaths
    from damagepath.settings.stages import GridSettings, OutcomeSettings

    write_thresholds(
        SeriesPaths.named(snakemake.input),
        snakemake.input.split,
        snakemake.output[0],
        OutcomeSettings(**snakemake.params.chosen),
        GridSettings(**snakemake.params.grid),
        snakemake.params.needs_fit,
    )
