from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.composition import write_composition
    from damagepath.settings.inputs import CohortPaths, SitePaths
    from damagepath.settings.stages import CheckSettings

    write_composition(
        CohortPaths.named(snakemake.input),
        SitePaths.named(snakemake.input),
        snakemake.input.pathways,
        snakemake.output[0],
        CheckSettings(**snakemake.params.settings),
    )
