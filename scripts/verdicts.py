from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.checks.verdicts import write_verdicts

    write_verdicts(dict(snakemake.input.items()), snakemake.output[0])
