from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import CohortSettings
    from damagepath.steps.effects import condition_effects
    from damagepath.stored import Stored

    condition_effects(Stored(snakemake.params.folder), CohortSettings(**snakemake.params.settings))
