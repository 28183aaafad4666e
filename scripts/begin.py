from pathlib import Path

from damagepath.pipeline.folder import OutputFolder
from damagepath.pipeline.plan import exit_on_error

with exit_on_error():
    OutputFolder(snakemake.params.folder).begin(Path(snakemake.output[0]))
