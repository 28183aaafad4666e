from damagepath.pipeline.job import job
from damagepath.reads.settings import AlignSettings
from damagepath.reads.stage import align_library

with job(snakemake):
    align_library(
        snakemake.input.designs,
        snakemake.input.reads,
        snakemake.input.survey,
        dict(snakemake.output.items()),
        AlignSettings(**snakemake.params.settings),
        snakemake.threads,
    )
