from damagepath.designs.table import write_designs
from damagepath.pipeline.job import job

with job(snakemake):
    write_designs(snakemake.input[0], snakemake.output[0], snakemake.params.settings)
