from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.reads.formats.subsample import subsample
    from damagepath.settings.stages import LaneFiles, SampleSettings

    subsample(
        snakemake.wildcards.library,
        [LaneFiles(**lane) for lane in snakemake.params.lanes],
        next(iter(snakemake.input.get("designs", [])), ""),
        snakemake.output.reads,
        snakemake.output.survey,
        SampleSettings(**snakemake.params.settings),
        snakemake.threads,
        snakemake.params.may_be_blank,
    )
