from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import SpectrumSettings
    from damagepath.steps.spectrum import spectrum
    from damagepath.stored import Stored

    spectrum(Stored(snakemake.params.folder), SpectrumSettings(**snakemake.params.settings))
