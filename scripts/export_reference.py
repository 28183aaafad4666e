from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.reads.formats.export import export_reference

    export_reference(snakemake.input.designs, snakemake.output[0])
