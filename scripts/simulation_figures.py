from pathlib import Path

from damagepath.pipeline.job import job

with job(snakemake, part_of_run=False):
    from damagepath.report.figures.simulation import write_outputs

    write_outputs(snakemake.input.results, Path(snakemake.output[0]).parent)
