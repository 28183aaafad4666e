from damagepath.pipeline.job import job
from damagepath.settings.stages import PoolSettings
from damagepath.simulate.world import write_random_pool

with job(snakemake):
    write_random_pool(snakemake.output[0], PoolSettings(**snakemake.params.settings))
