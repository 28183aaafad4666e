"""What storage changed in each condition."""

from damagepath.settings.inputs import StoragePaths
from damagepath.storage.stage import write_storage
from damagepath.stored import Stored


def storage(stored: Stored) -> None:
    libraries = [] if stored.counted else list(map(stored.library, stored.libraries))
    fragments, outputs = [] if stored.counted else stored.each("fragments"), stored.named(StoragePaths)
    write_storage(
        stored["designs"],
        stored["accounting"],
        stored.depths,
        stored["predictors"],
        libraries,
        fragments,
        stored["recovery_libraries"],
        outputs,
    )
