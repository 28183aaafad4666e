from damagepath.pipeline.job import job
from damagepath.simulate.world import write_random_pool

with job(snakemake):
    write_random_pool(snakemake.output[0], snakemake.params.settings)
