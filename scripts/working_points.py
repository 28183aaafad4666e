from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.steps.fit import working_points
    from damagepath.stored import Stored

    working_points(Stored(snakemake.params.folder), snakemake.input.summaries, snakemake.params.study)
