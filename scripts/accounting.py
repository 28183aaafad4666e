from damagepath.cohort.accounting import write_accounting
from damagepath.pipeline.job import job

with job(snakemake):
    write_accounting(
        snakemake.input.counts,
        snakemake.input.layouts,
        snakemake.params.libraries,
        snakemake.output.accounting,
        snakemake.output.layout,
    )
