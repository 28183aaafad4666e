from damagepath.pipeline.job import job
from damagepath.settings.stages import SimulatorSettings
from damagepath.simulate.reads import write_planted

with job(snakemake):
    write_planted(snakemake.output[0], SimulatorSettings(**snakemake.params.settings))
