from damagepath.checks.composition import write_composition
from damagepath.pipeline.job import job

with job(snakemake):
    write_composition(dict(snakemake.input.items()), snakemake.output[0], snakemake.params.settings)
