from damagepath.pipeline.job import job

with job(snakemake, part_of_run=False):
    from damagepath.evaluation.summary import write_results
    from damagepath.settings.stages import StudySettings

    write_results(
        list(snakemake.input.fits),
        list(snakemake.input.effects),
        snakemake.output[0],
        StudySettings(**snakemake.params.settings),
    )
