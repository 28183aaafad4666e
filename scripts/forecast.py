from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.forecast.stage import write_forecast
    from damagepath.settings.stages import SeedSettings
    from damagepath.stored import Stored

    write_forecast(Stored(snakemake.params.folder), SeedSettings(**snakemake.params.settings))
