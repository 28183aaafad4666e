from damagepath.pipeline.job import job

with job(snakemake, part_of_run=False):
    from damagepath.evaluation.batches import write_batch

    write_batch(
        snakemake.wildcards.setting,
        snakemake.wildcards.method,
        range(int(snakemake.wildcards.first), int(snakemake.wildcards.stop)),
        snakemake.params.seed,
        snakemake.params.generator,
        snakemake.output.simulation_fits,
        snakemake.output.simulation_effects,
    )
