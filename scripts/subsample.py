from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import LaneFiles, SampleSettings
    from damagepath.steps.sample import sample
    from damagepath.stored import Stored

    sample(
        Stored(snakemake.params.folder),
        snakemake.wildcards.library,
        [LaneFiles(**lane) for lane in snakemake.params.lanes],
        snakemake.input.get("designs", []),
        SampleSettings(**snakemake.params.settings),
        snakemake.threads,
        snakemake.params.may_be_blank,
    )
