from damagepath.pipeline.job import job
from damagepath.settings.stages import StudySettings
from damagepath.simulate.summary import write_results

with job(snakemake):
    write_results(
        list(snakemake.input.fits),
        list(snakemake.input.effects),
        snakemake.output[0],
        StudySettings(**snakemake.params.settings),
    )
