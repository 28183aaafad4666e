from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.pipeline.plan import Plan
    from damagepath.steps.download import download_reads

    download_reads(Plan(snakemake.config), snakemake.wildcards.accession, snakemake.wildcards.mate)
