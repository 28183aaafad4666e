from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.fit import write_variant_fit
    from damagepath.settings.inputs import LibraryPaths, SeriesPaths
    from damagepath.settings.stages import VariantSettings

    write_variant_fit(
        SeriesPaths.named(snakemake.input),
        LibraryPaths.named(snakemake.input),
        snakemake.input.predictors,
        (snakemake.output.pathways, snakemake.output.summary),
        VariantSettings(**snakemake.params.settings),
    )
