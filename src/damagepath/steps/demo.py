"""The demo's designs and reads."""

from damagepath.settings.stages import PoolSettings, SimulatorSettings
from damagepath.simulate.reads import write_library, write_planted
from damagepath.simulate.world import write_random_pool
from damagepath.stored import Stored


def simulate_pool(stored: Stored, pool: PoolSettings, simulator: SimulatorSettings, own_designs: bool) -> None:
    write_planted(stored["planted"], simulator)
    if not own_designs:
        write_random_pool(stored.outputs("simulate_pool")["fasta"], pool)


def simulate_library(stored: Stored, library: str, settings: SimulatorSettings) -> None:
    outputs = stored.outputs("simulate_library", library=library)
    write_library(stored["designs"], library, outputs["reads"], outputs["truth"], settings)
