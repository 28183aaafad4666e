from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.molecules.estimate import write_molecules
    from damagepath.reads.stage import align_library
    from damagepath.settings.stages import AlignSettings

    align_library(
        snakemake.input.designs,
        snakemake.input.reads,
        snakemake.input.survey,
        dict(snakemake.output.items()),
        AlignSettings(**snakemake.params.settings),
        snakemake.threads,
        snakemake.params.may_be_blank,
    )
    tables = snakemake.output
    write_molecules(snakemake.input.designs, tables.alignments, tables.errors, tables.counts, tables.molecules)
