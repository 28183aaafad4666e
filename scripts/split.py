from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import SeedSettings
    from damagepath.steps.split import split
    from damagepath.stored import Stored

    split(Stored(snakemake.params.folder), SeedSettings(**snakemake.params.settings))
