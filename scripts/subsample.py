from damagepath.pipeline.job import job
from damagepath.reads.formats.subsample import subsample

with job(snakemake):
    subsample(
        snakemake.wildcards.library,
        snakemake.params.lanes,
        snakemake.input.get("designs", ""),
        snakemake.output[0],
        snakemake.params.settings,
        snakemake.threads,
    )
