from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.stability import write_stability

    write_stability(snakemake.input.pathways, list(snakemake.input.repeats), snakemake.output[0])
