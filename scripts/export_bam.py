from damagepath.pipeline.job import job
from damagepath.reads.formats.export import export_bam

with job(snakemake):
    export_bam(
        snakemake.input.designs,
        snakemake.input.reads,
        snakemake.input.alignments,
        snakemake.input.errors,
        snakemake.output[0],
    )
