from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import EffectSettings
    from damagepath.steps.effects import effects
    from damagepath.stored import Stored

    effects(Stored(snakemake.params.folder), EffectSettings(**snakemake.params.settings))
