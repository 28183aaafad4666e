from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.report.pages.workflow import write_report

    tables = {name: path for name, path in snakemake.input.items() if name != "figures"}
    write_report(
        tables, snakemake.input.figures, snakemake.output.page, snakemake.output.settings, snakemake.params.config
    )
