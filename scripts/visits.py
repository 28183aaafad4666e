from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.visits import write_visits
    from damagepath.settings.stages import ConditionSettings

    write_visits(snakemake.input.accounting, snakemake.output[0], ConditionSettings(**snakemake.params.settings))
