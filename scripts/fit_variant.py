from damagepath.cohort.fit import write_variant_fit
from damagepath.pipeline.job import job

with job(snakemake):
    write_variant_fit(dict(snakemake.input.items()), dict(snakemake.output.items()), snakemake.params.settings)
