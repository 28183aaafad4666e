from damagepath.pipeline.job import job

with job(snakemake, part_of_run=False):
    from damagepath.reads.formats.export import export_bam

    export_bam(
        snakemake.input.designs,
        snakemake.input.reads,
        snakemake.input.alignments,
        snakemake.input.errors,
        snakemake.output.bam,
    )
