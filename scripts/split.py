from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.cohort.split import write_split
    from damagepath.settings.stages import SeedSettings

    write_split(snakemake.input.alignments, snakemake.output[0], SeedSettings(**snakemake.params.settings))
