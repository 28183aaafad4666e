"""The steps that `damagepath.profile` leaves until they are asked for. Folders of earlier releases lack them too."""

from pathlib import Path

from threadpoolctl import threadpool_limits

from damagepath.consensus.stage import write_consensus
from damagepath.forecast.stage import write_forecast
from damagepath.outputs import STEPS
from damagepath.recovery.stage import write_recovery
from damagepath.settings.schema import Config
from damagepath.settings.stages import RecoverySettings, SeedSettings
from damagepath.stored import Stored


def recover(stored: Stored, config: Config) -> list[str]:
    """Returns the tables that it wrote. A consensus does not depend on the code, so one that exists is kept."""
    written = list(STEPS["recovery"].values())
    with threadpool_limits(1):
        for name in [] if stored.counted else stored.libraries:
            if not Path(stored.of("consensus", name)).exists():
                write_consensus(stored, name, SeedSettings.of(config), threads=1)
                written += [path.format(library=name) for path in STEPS["reconstruct"].values()]
        write_recovery(stored, RecoverySettings.of(config))
    return [name for name in written if name.endswith(".parquet")]


def forecast(stored: Stored, config: Config) -> list[str]:
    if stored.counted:
        return []
    with threadpool_limits(1):
        write_forecast(stored, SeedSettings.of(config))
    return [name for name in STEPS["forecast"].values() if name.endswith(".parquet")]
