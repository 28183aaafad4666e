from pathlib import Path

from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.report.figures.reads import write_figures
    from damagepath.settings.inputs import ReadFigurePaths

    write_figures(ReadFigurePaths.named(snakemake.input), Path(snakemake.output[0]).parent, snakemake.params.simulated)
