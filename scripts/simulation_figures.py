from pathlib import Path

from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.report.figures.simulation import write_outputs

    write_outputs(snakemake.input[0], Path(snakemake.output[0]).parent)
