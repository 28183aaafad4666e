from damagepath.pipeline.job import job
from damagepath.report.page import write_report

with job(snakemake):
    write_report(
        dict(snakemake.input.items()), snakemake.output.page, snakemake.output.settings, snakemake.params.config
    )
