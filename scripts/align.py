from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import AlignSettings
    from damagepath.steps.align import align
    from damagepath.stored import Stored

    align(
        Stored(snakemake.params.folder),
        snakemake.wildcards.library,
        AlignSettings(**snakemake.params.settings),
        snakemake.threads,
        snakemake.params.may_be_blank,
    )
