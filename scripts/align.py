from damagepath.pipeline.job import job
from damagepath.reads.stage import align_library

with job(snakemake):
    align_library(
        snakemake.input.designs,
        snakemake.input.reads,
        dict(snakemake.output.items()),
        snakemake.params.settings,
        snakemake.threads,
    )
