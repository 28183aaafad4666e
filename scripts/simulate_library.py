from damagepath.pipeline.job import job
from damagepath.simulate.reads import write_library

with job(snakemake):
    write_library(
        snakemake.input.designs,
        snakemake.wildcards.library,
        snakemake.output.reads,
        snakemake.output.truth,
        snakemake.params.settings,
    )
