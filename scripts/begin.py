from pathlib import Path

from damagepath.pipeline.folder import OutputFolder
from damagepath.pipeline.plan import exit_on_error

with exit_on_error():
    marker = Path(snakemake.output[0])
    OutputFolder(marker.parents[1]).begin(marker)
