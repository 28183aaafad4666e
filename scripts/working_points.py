from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.fit import write_working_points

    write_working_points(snakemake.input.thresholds, list(snakemake.input.summaries), snakemake.output[0])
