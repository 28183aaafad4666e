from damagepath.designs.table import write_designs
from damagepath.pipeline.job import job
from damagepath.settings.stages import DesignSettings

with job(snakemake):
    write_designs(snakemake.input[0], snakemake.output[0], DesignSettings(**snakemake.params.settings))
