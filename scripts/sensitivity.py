from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.stability import write_sensitivity
    from damagepath.settings.inputs import CohortPaths, FitPaths, VariantPaths
    from damagepath.settings.stages import LevelSettings

    write_sensitivity(
        CohortPaths.named(snakemake.input),
        FitPaths.named(snakemake.input),
        VariantPaths.named(snakemake.input),
        snakemake.output[0],
        LevelSettings(**snakemake.params.settings),
    )
