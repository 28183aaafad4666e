from pathlib import Path

from damagepath.pipeline.job import job
from damagepath.report.pathway_figures import write_figures

with job(snakemake):
    write_figures(dict(snakemake.input.items()), Path(snakemake.output[0]).parent)
