from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.selection import write_selection

    write_selection(snakemake.input.predictors, snakemake.input.outcome, snakemake.output[0])
