from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.agreement import write_agreement
    from damagepath.stored import Stored

    write_agreement(Stored(snakemake.params.folder))
