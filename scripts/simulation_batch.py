from damagepath.pipeline.job import job
from damagepath.simulate.study import write_batch

with job(snakemake):
    replicates = range(int(snakemake.wildcards.first), int(snakemake.wildcards.stop))
    write_batch(
        snakemake.wildcards.setting,
        snakemake.wildcards.method,
        replicates,
        snakemake.params.seed,
        snakemake.output.fits,
        snakemake.output.effects,
    )
