from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.predictors import write_predictors
    from damagepath.settings.stages import PredictorSettings

    write_predictors(snakemake.input.designs, snakemake.output[0], PredictorSettings(**snakemake.params.settings))
