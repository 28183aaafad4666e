from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.report.comparison import write_comparison

    write_comparison(dict(snakemake.input.items()), snakemake.output[0])
