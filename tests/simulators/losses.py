"""An ageing series as reads, in which designs are lost as their molecules become few."""

import numpy as np
import pandas as pd

from damagepath.simulate.world import random_pool

_BASES = np.frombuffer(b"ACGT", np.uint8)
# The slopes in GC content: of the log rate of deletions at synthesis, of the log of the molecules left, and of depth.
KINDS = {
    "no effect": (0.0, 0.0, 0.0),
    "baseline only": (0.4, 0.0, 0.0),
    "ageing only": (0.0, -0.3, 0.0),
    "depth only": (0.0, 0.0, 0.3),
}
MOLECULES = {0: 400, 1: 4, 2: 3}


def write_series(folder, kind, seed, designs=1500, depth=50):
    """Returns the designs and the sample sheet."""
    rng, pool, (synthesis, ageing, coverage) = (
        np.random.default_rng([seed, 9]),
        random_pool(designs, seed, 80),
        KINDS[kind],
    )
    bases = np.array([np.frombuffer(design.encode(), np.uint8) for design in pool])
    gc = np.isin(bases, _BASES[1:3]).mean(axis=1)
    gc = (gc - gc.mean()) / gc.std()
    deletions, share = 0.01 * np.exp(synthesis * gc + rng.normal(0, 0.5, designs)), rng.lognormal(coverage * gc, 0.3)
    for time, mean in MOLECULES.items():
        molecules = rng.poisson(mean * np.exp(ageing * gc * (time > 0)))
        design = np.repeat(np.arange(designs), rng.poisson(depth * share) * (molecules > 0))
        owners, copy_of = np.unique([design, rng.integers(molecules[design])], axis=1, return_inverse=True)
        made = _changed(bases[owners[0]], 0.003, rng) * (rng.random((owners.shape[1], 80)) > deletions[owners[0], None])
        reads = _changed(made[copy_of.ravel()], 0.002, rng)
        text = np.hstack(
            [np.tile(np.frombuffer(b">\n", np.uint8), (len(reads), 1)), reads, np.full((len(reads), 1), 10)]
        )
        (folder / f"t{time}.fa").write_bytes(text[text > 0].astype(np.uint8).tobytes())
    names = [f"t{time}" for time in MOLECULES]
    return pool, pd.DataFrame({"library": names, "time": list(MOLECULES), "reads": [folder / f"{k}.fa" for k in names]})


def _changed(bases, rate, rng):
    return np.where((rng.random(bases.shape) < rate) & (bases > 0), rng.choice(_BASES, bases.shape), bases)
