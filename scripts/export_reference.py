from damagepath.pipeline.job import job

with job(snakemake, part_of_run=False):
    from damagepath.reads.formats.export import export_reference

    export_reference(snakemake.input.designs, snakemake.output.fasta)
