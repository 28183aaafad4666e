from damagepath.pipeline.job import job
from damagepath.report.comparison import write_comparison

with job(snakemake):
    write_comparison(dict(snakemake.input.items()), snakemake.output[0])
