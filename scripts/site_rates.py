from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.effects.stage import write_site_rates
    from damagepath.settings.inputs import CohortPaths, LibraryPaths, SitePaths
    from damagepath.settings.stages import LevelSettings

    write_site_rates(
        snakemake.input.designs,
        snakemake.input.coverage,
        snakemake.input.split,
        LibraryPaths.named(snakemake.input),
        CohortPaths.named(snakemake.input),
        SitePaths.named(snakemake.output),
        LevelSettings(**snakemake.params.settings),
    )
