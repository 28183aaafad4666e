from damagepath.checks.stability import write_stability
from damagepath.pipeline.job import job

with job(snakemake):
    write_stability(snakemake.input.pathways, list(snakemake.input.repeats), snakemake.output[0])
