from pathlib import Path

from damagepath.pipeline.job import job
from damagepath.report.simulation_figures import write_outputs

with job(snakemake):
    write_outputs(snakemake.input[0], Path(snakemake.output[0]).parent)
