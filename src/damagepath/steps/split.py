"""Halves A and B of the baseline's reads, with its replicates as one library."""

from damagepath.cohort.split import write_split
from damagepath.cohort.visits import write_pooled_baseline
from damagepath.settings.stages import SeedSettings
from damagepath.stored import Stored


def split(stored: Stored, settings: SeedSettings) -> None:
    if stored.pools_its_baseline():
        write_pooled_baseline(stored["visits"], list(map(stored.library, stored.baselines())), stored.baseline())
    write_split(stored.baseline().alignments, stored["split"], settings)
