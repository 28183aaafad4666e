from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.consensus.stage import write_consensus
    from damagepath.settings.stages import SeedSettings
    from damagepath.stored import Stored

    write_consensus(
        Stored(snakemake.params.folder),
        snakemake.wildcards.library,
        SeedSettings(**snakemake.params.settings),
        snakemake.threads,
    )
