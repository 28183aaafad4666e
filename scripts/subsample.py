from damagepath.pipeline.job import job
from damagepath.reads.formats.subsample import subsample
from damagepath.settings.stages import LaneFiles, SampleSettings

with job(snakemake):
    subsample(
        snakemake.wildcards.library,
        [LaneFiles(**lane) for lane in snakemake.params.lanes],
        snakemake.input.get("designs", ""),
        snakemake.output.reads,
        snakemake.output.survey,
        SampleSettings(**snakemake.params.settings),
        snakemake.threads,
    )
