from damagepath.checks.stability import write_sensitivity
from damagepath.pipeline.job import job

with job(snakemake):
    write_sensitivity(dict(snakemake.input.items()), snakemake.output[0], snakemake.params.settings)
