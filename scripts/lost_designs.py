from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.scoring.stage import write_lost_designs

    write_lost_designs(
        snakemake.input.designs,
        snakemake.input.accounting,
        snakemake.input.depths,
        snakemake.output.loss_skill,
        snakemake.output.motifs,
    )
