from damagepath.pipeline.job import job
from damagepath.profile.stage import write_profile
from damagepath.settings.inputs import LibraryPaths

with job(snakemake):
    write_profile(
        snakemake.input.designs,
        snakemake.input.accounting,
        LibraryPaths.each(snakemake.input),
        dict(snakemake.output.items()),
        snakemake.params.names,
    )
