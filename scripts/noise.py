from damagepath.checks.noise import write_noise
from damagepath.pipeline.job import job
from damagepath.settings.inputs import SeriesPaths
from damagepath.settings.stages import OutcomeSettings

with job(snakemake):
    write_noise(
        SeriesPaths.named(snakemake.input),
        snakemake.input.split,
        snakemake.output[0],
        OutcomeSettings(**snakemake.params.settings),
    )
