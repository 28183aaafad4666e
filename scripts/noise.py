from damagepath.checks.noise import write_noise
from damagepath.pipeline.job import job

with job(snakemake):
    write_noise(dict(snakemake.input.items()), snakemake.output[0], snakemake.params.settings)
