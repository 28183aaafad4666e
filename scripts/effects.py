from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.effects.stage import write_effects
    from damagepath.settings.inputs import CohortPaths, LibraryPaths, SeriesPaths
    from damagepath.settings.stages import OutcomeSettings

    write_effects(
        SeriesPaths.named(snakemake.input),
        snakemake.input.split,
        dict(zip(snakemake.params.names, LibraryPaths.each(snakemake.input), strict=True)),
        CohortPaths.named(snakemake.input),
        (snakemake.output.effects, snakemake.output.reliability),
        OutcomeSettings(**snakemake.params.settings),
    )
