from pathlib import Path

from damagepath.pipeline.job import job
from damagepath.report.read_figures import write_figures
from damagepath.settings.inputs import ReadFigurePaths

with job(snakemake):
    write_figures(ReadFigurePaths.named(snakemake.input), Path(snakemake.output[0]).parent, snakemake.params.simulated)
