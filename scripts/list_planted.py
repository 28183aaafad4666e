from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import SimulatorSettings
    from damagepath.simulate.reads import write_planted

    write_planted(snakemake.output[0], SimulatorSettings(**snakemake.params.settings))
