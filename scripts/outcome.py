from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import OutcomeSettings
    from damagepath.steps.outcome import outcome
    from damagepath.stored import Stored

    outcome(Stored(snakemake.params.folder), OutcomeSettings(**snakemake.params.settings))
