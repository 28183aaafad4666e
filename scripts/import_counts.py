from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import LibraryRow
    from damagepath.steps.import_counts import import_counts
    from damagepath.stored import Stored

    import_counts(
        Stored(snakemake.params.folder),
        snakemake.input.counts,
        [LibraryRow(**row) for row in snakemake.params.libraries],
    )
