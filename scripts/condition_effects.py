from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.effects.stage import write_condition_effects
    from damagepath.settings.inputs import LibraryPaths, SeriesPaths
    from damagepath.settings.stages import CohortSettings

    write_condition_effects(
        SeriesPaths.named(snakemake.input),
        snakemake.input.accounting,
        dict(zip(snakemake.params.names, LibraryPaths.each(snakemake.input), strict=True)),
        snakemake.input.predictors,
        snakemake.output[0],
        CohortSettings(**snakemake.params.settings),
    )
