from damagepath.cohort.describe import write_descriptions
from damagepath.pipeline.job import job

with job(snakemake):
    write_descriptions(
        snakemake.input.predictors, snakemake.input.outcome, snakemake.output.covariates, snakemake.output.survival
    )
