from damagepath.cohort.accounting import write_accounting
from damagepath.pipeline.job import job

with job(snakemake):
    write_accounting(list(snakemake.input), snakemake.params.libraries, snakemake.output[0])
