from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import SimulatorSettings
    from damagepath.simulate.reads import write_library

    write_library(
        snakemake.input.designs,
        snakemake.wildcards.library,
        snakemake.output.reads,
        snakemake.output.truth,
        SimulatorSettings(**snakemake.params.settings),
    )
