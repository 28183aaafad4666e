from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.fit import write_main_fit
    from damagepath.settings.inputs import CohortPaths, FitPaths
    from damagepath.settings.stages import FitSettings

    write_main_fit(
        CohortPaths.named(snakemake.input),
        snakemake.input.accounting,
        FitPaths.named(snakemake.output),
        FitSettings(**snakemake.params.settings),
    )
