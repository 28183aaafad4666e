from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import SimulatorSettings
    from damagepath.steps.demo import simulate_library
    from damagepath.stored import Stored

    simulate_library(
        Stored(snakemake.params.folder), snakemake.wildcards.library, SimulatorSettings(**snakemake.params.settings)
    )
