from damagepath.cohort.split import write_split
from damagepath.pipeline.job import job

with job(snakemake):
    write_split(snakemake.input.alignments, snakemake.output[0], snakemake.params.settings)
