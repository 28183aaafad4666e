from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.describe import write_descriptions

    write_descriptions(
        snakemake.input.predictors, snakemake.input.outcome, snakemake.output.covariates, snakemake.output.survival
    )
