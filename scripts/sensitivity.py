from damagepath.checks.stability import write_sensitivity
from damagepath.pipeline.job import job
from damagepath.settings.inputs import CohortPaths, FitPaths, VariantPaths
from damagepath.settings.stages import LevelSettings

with job(snakemake):
    write_sensitivity(
        CohortPaths.named(snakemake.input),
        FitPaths.named(snakemake.input),
        VariantPaths.named(snakemake.input),
        snakemake.output[0],
        LevelSettings(**snakemake.params.settings),
    )
