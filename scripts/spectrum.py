from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.spectrum import write_spectrum
    from damagepath.settings.stages import SpectrumSettings

    write_spectrum(
        snakemake.input.designs,
        snakemake.input.coverage,
        snakemake.input.split,
        snakemake.input.errors,
        snakemake.input.unknown,
        snakemake.output[0],
        SpectrumSettings(**snakemake.params.settings),
    )
