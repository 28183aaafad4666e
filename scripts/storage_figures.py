from pathlib import Path

from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.report.figures.storage import write_figures

    write_figures(dict(snakemake.input.items()), Path(snakemake.output[0]).parent, snakemake.params.simulated)
