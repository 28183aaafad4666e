from damagepath.pipeline.job import job

with job(snakemake):
    from damagepath.report.figures.groups import write_figures
    from damagepath.stored import Stored

    write_figures(Stored(snakemake.params.folder), snakemake.params.groups, snakemake.params.simulated)
