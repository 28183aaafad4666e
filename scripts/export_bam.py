from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.reads.formats.export import export_bam

    export_bam(
        snakemake.input.designs,
        snakemake.input.reads,
        snakemake.input.alignments,
        snakemake.input.errors,
        snakemake.output[0],
    )
