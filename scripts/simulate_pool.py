from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import PoolSettings, SimulatorSettings
    from damagepath.steps.demo import simulate_pool
    from damagepath.stored import Stored

    simulate_pool(
        Stored(snakemake.params.folder),
        PoolSettings(**snakemake.params.settings),
        SimulatorSettings(**snakemake.params.simulator),
        snakemake.params.own_designs,
    )
