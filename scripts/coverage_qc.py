from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.coverage import write_coverage
    from damagepath.settings.stages import CoverageSettings

    write_coverage(
        snakemake.input.designs,
        snakemake.input.accounting,
        snakemake.input.visits,
        snakemake.input.distances,
        snakemake.input.fragments,
        snakemake.output[0],
        CoverageSettings(**snakemake.params.settings),
    )
