from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.accounting import write_accounting
    from damagepath.settings.stages import LibraryRow

    write_accounting(
        snakemake.input.counts,
        snakemake.input.molecules,
        snakemake.input.layouts,
        [LibraryRow(**row) for row in snakemake.params.libraries],
        snakemake.output.accounting,
        snakemake.output.layout,
        snakemake.params.series,
    )
