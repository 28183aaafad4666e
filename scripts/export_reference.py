from damagepath.pipeline.job import job
from damagepath.reads.formats.export import export_reference

with job(snakemake):
    export_reference(snakemake.input.designs, snakemake.output[0])
