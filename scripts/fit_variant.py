from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.stages import VariantSettings
    from damagepath.steps.fit import fit_variant
    from damagepath.stored import Stored

    fit_variant(
        Stored(snakemake.params.folder), snakemake.wildcards.variant, VariantSettings(**snakemake.params.settings)
    )
