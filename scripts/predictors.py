from damagepath.cohort.predictors import write_predictors
from damagepath.pipeline.job import job
from damagepath.settings.stages import PredictorSettings

with job(snakemake):
    write_predictors(snakemake.input.designs, snakemake.output[0], PredictorSettings(**snakemake.params.settings))
