from damagepath.pipeline.job import job
from damagepath.simulate.reads import write_planted

with job(snakemake):
    write_planted(snakemake.output[0], snakemake.params.settings)
