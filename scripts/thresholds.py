from damagepath.cohort.thresholds import write_thresholds
from damagepath.pipeline.job import job

with job(snakemake):
    write_thresholds(dict(snakemake.input.items()), snakemake.output[0], snakemake.params.chosen, snakemake.params.grid)
