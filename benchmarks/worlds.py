"""How often the composition check errs, over 100 simulated worlds of each kind, drawn as counts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.common import real_pool
from damagepath.checks.composition import composition
from damagepath.designs.contexts import MEDIATORS, site_counts
from damagepath.designs.features import sequence_features
from damagepath.settings.schema import defaults
from damagepath.settings.stages import ModelSettings
from damagepath.simulate.world import make_world, planted_table, random_pool
from tests.worlds import cohort_of

SEEDS = range(1000, 1100)


def analyse(designs, world, depth):
    model = replace(ModelSettings.default(), seed=world.seed)
    cohort = cohort_of(world, designs, depth)
    pathways = cohort.fit(model, c_index=False).pathways
    # These counts have no positions, so the number of sites stands in for the site model.
    sites = pd.DataFrame(site_counts(list(designs["sequence"])).repeat(5, axis=1), designs["oligo"], list(MEDIATORS))
    parts = composition(cohort, sites, pathways, model)
    rate = set(parts["mediator"][parts["rate_significant"]]) if len(parts) else set()
    planted = set(planted_table()["mediator"])
    return {
        "significant": pathways["significant"].sum(),
        "rate": len(rate),
        "planted": len(rate & planted) / len(planted),
    }


def null_worlds():
    designs, coverage = real_pool()
    depth = 1e6 * (coverage["0a"] / coverage["0a"].sum()).to_numpy()
    return pd.DataFrame(analyse(designs, make_world(list(designs["sequence"]), seed, False), depth) for seed in SEEDS)


def planted_world(seed):
    demo = defaults()["demo"]
    pool = random_pool(demo["designs"], seed)
    world = make_world(pool, seed, True)
    designs = sequence_features(pool).assign(oligo=np.arange(len(pool)), sequence=pool)
    return analyse(designs, world, demo["reads"] * world.abundance / world.abundance.sum())


if __name__ == "__main__":
    null = null_worlds()
    print(
        f"No rate effect, real designs and coverage: {null['significant'].mean():.1f} significant pathways a world; "
        f"{(null['rate'] > 0).sum()} of {len(null)} worlds show a rate pathway",
        flush=True,
    )
    found = pd.DataFrame(map(planted_world, SEEDS))["planted"]
    print(
        f"Planted, at the demo's size: {found.mean():.1%} of effects are called rate; "
        f"all in {(found == 1).sum()} of {len(found)} worlds"
    )
