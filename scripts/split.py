from damagepath.cohort.split import write_split
from damagepath.pipeline.job import job
from damagepath.settings.stages import SeedSettings

with job(snakemake):
    write_split(snakemake.input.alignments, snakemake.output[0], SeedSettings(**snakemake.params.settings))
