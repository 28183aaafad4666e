from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import LibraryRow
    from damagepath.steps.profile_tables import profile_tables
    from damagepath.stored import Stored

    profile_tables(
        Stored(snakemake.params.folder),
        [LibraryRow(**row) for row in snakemake.params.libraries],
        snakemake.params.series,
        snakemake.params.names,
    )
