from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.steps.storage import storage
    from damagepath.stored import Stored

    storage(Stored(snakemake.params.folder))
