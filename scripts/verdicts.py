from damagepath.checks.verdicts import write_verdicts
from damagepath.pipeline.job import job

with job(snakemake):
    write_verdicts(dict(snakemake.input.items()), snakemake.output[0])
