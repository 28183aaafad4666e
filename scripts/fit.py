from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import FitSettings
    from damagepath.steps.fit import fit
    from damagepath.stored import Stored

    fit(Stored(snakemake.params.folder), FitSettings(**snakemake.params.settings))
