from damagepath.cohort.outcome import write_outcome
from damagepath.pipeline.job import job

with job(snakemake):
    write_outcome(dict(snakemake.input.items()), snakemake.output[0], snakemake.params.settings)
