"""The share of the CPU time that the warnings take, with 1,000 libraries and with 450,000 mediators."""

import cProfile
import pstats
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import damagepath
from damagepath.mixups.stage import write_mixups
from damagepath.simulate.world import random_pool
from damagepath.stored import Stored
from tests import mishaps

CHECKS = ("wild_or_skewed", "interaction", "unused_weights", "low_gaps", "close_low_gaps")


def many_libraries(folder):
    shape = mishaps.Shape(designs=5000, replicates=3, times=tuple(range(1, 34)), drifts=(0.2,) * 10)
    counts = mishaps.experiment(shape, np.random.default_rng(0))
    table = pd.DataFrame(counts.reads.T, pd.RangeIndex(1, shape.designs + 1, name="oligo"), counts.names)
    damagepath.run(random_pool(shape.designs, 0), counts.libraries.drop(columns="role"), folder, counts=table)
    usage, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.process_time()
    write_mixups(Stored(folder))
    print(
        f"{len(counts.names)} libraries: {time.process_time() - began:.1f} of {usage.ru_utime + usage.ru_stime:.0f} "
        "CPU s"
    )


def many_mediators():
    rng, table = np.random.default_rng(0), mishaps.trial(0, p=3)
    wide = pd.DataFrame(rng.standard_normal((len(table), 450_000))).add_prefix("Mx")
    profile = cProfile.Profile(time.process_time)
    profile.runcall(mishaps.fitted, pd.concat([table, wide], axis="columns"))
    stats = pstats.Stats(profile).get_stats_profile()
    spent = {name: stats.func_profiles[name].cumtime for name in CHECKS if name in stats.func_profiles}
    print(f"450,000 mediators: {sum(spent.values()):.1f} of {stats.total_tt:.0f} CPU s, in {spent}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        many_libraries(Path(scratch))
        many_mediators()
