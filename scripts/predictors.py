from damagepath.cohort.predictors import write_predictors
from damagepath.pipeline.job import job

with job(snakemake):
    write_predictors(snakemake.input.designs, snakemake.output[0], snakemake.params.settings)
