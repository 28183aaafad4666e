from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import StudySettings
    from damagepath.simulate.summary import write_results

    write_results(
        list(snakemake.input.fits),
        list(snakemake.input.effects),
        snakemake.output[0],
        StudySettings(**snakemake.params.settings),
    )
