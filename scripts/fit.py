from damagepath.cohort.fit import write_main_fit
from damagepath.pipeline.job import job
from damagepath.settings.inputs import CohortPaths, FitPaths
from damagepath.settings.stages import FitSettings

with job(snakemake):
    write_main_fit(
        CohortPaths.named(snakemake.input),
        snakemake.input.accounting,
        FitPaths.named(snakemake.output),
        FitSettings(**snakemake.params.settings),
    )
