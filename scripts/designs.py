from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.designs.table import write_designs
    from damagepath.settings.stages import DesignSettings

    write_designs(snakemake.input.source, snakemake.output.designs, DesignSettings(**snakemake.params.settings))
