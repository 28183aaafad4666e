from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.molecules.estimate import write_molecules

    write_molecules(
        snakemake.input.designs,
        snakemake.input.alignments,
        snakemake.input.errors,
        snakemake.input.counts,
        snakemake.output[0],
    )
