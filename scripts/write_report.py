from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.pipeline.folder import OutputFolder
    from damagepath.report.pages.workflow import write_report

    tables = {name: path for name, path in snakemake.input.items() if name != "figures"}
    settings = snakemake.params
    write_report(tables, snakemake.input.figures, snakemake.output.page, snakemake.output.settings, settings.config)
    OutputFolder(settings.config["outdir"], settings.inputs).finish(settings.wanted, settings.request)
