from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import GridSettings, OutcomeSettings
    from damagepath.steps.outcome import thresholds
    from damagepath.stored import Stored

    thresholds(
        Stored(snakemake.params.folder),
        OutcomeSettings(**snakemake.params.chosen),
        GridSettings(**snakemake.params.grid),
        snakemake.params.needs_fit,
    )
