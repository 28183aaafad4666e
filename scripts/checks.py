from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.settings.inputs import VariantPaths
    from damagepath.settings.stages import CheckSettings
    from damagepath.steps.checks import checks
    from damagepath.stored import Stored

    checks(
        Stored(snakemake.params.folder),
        snakemake.input.repeats,
        VariantPaths(snakemake.input.by_ties, snakemake.input.by_indels, snakemake.input.by_thresholds),
        CheckSettings(**snakemake.params.settings),
    )
