from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import DecaySettings
    from damagepath.steps.decay import decay
    from damagepath.stored import Stored

    decay(Stored(snakemake.params.folder), snakemake.input.amounts, DecaySettings(**snakemake.params.settings))
