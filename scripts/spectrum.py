from damagepath.cohort.spectrum import write_spectrum
from damagepath.pipeline.job import job
from damagepath.settings.stages import SpectrumSettings

with job(snakemake):
    write_spectrum(
        snakemake.input.designs,
        snakemake.input.coverage,
        snakemake.input.split,
        snakemake.input.errors,
        snakemake.input.unknown,
        snakemake.output[0],
        SpectrumSettings(**snakemake.params.settings),
    )
