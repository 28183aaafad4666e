from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.recovery.stage import write_recovery
    from damagepath.settings.stages import RecoverySettings
    from damagepath.stored import Stored

    write_recovery(Stored(snakemake.params.folder), RecoverySettings(**snakemake.params.settings))
