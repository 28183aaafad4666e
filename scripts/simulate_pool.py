from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import PoolSettings
    from damagepath.simulate.world import write_random_pool

    write_random_pool(snakemake.output[0], PoolSettings(**snakemake.params.settings))
