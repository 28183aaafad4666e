from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.experiment.predictors import write_predictors
    from damagepath.settings.stages import PredictorSettings

    write_predictors(
        snakemake.input.designs, snakemake.output.predictors, PredictorSettings(**snakemake.params.settings)
    )
