from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.pipeline.plan import Plan
    from damagepath.steps.download import download_designs

    download_designs(Plan(snakemake.config))
