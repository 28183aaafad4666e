from damagepath.pipeline.job import job

with job(snakemake, part_of_run=False):
    from damagepath.settings.stages import StudySettings
    from damagepath.steps.simulation import simulation_results
    from damagepath.stored import Stored

    simulation_results(
        Stored(snakemake.params.folder),
        snakemake.input.fits,
        snakemake.input.effects,
        StudySettings(**snakemake.params.settings),
    )
