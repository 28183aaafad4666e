"""`mediate` on tables with hidden factors and broad exposures, and on effects planted in real expression.

    python -m benchmarks.omics [TABLES [FIRST_SEED [WORLD ...]]]

Where a factor confounds, the risks that are judged are those without the factors' part.
"""

import sys
from dataclasses import replace

import pandas as pd

from benchmarks.common import validation_data
from tests.mediation.scores import score_fit
from tests.simulators.omics import WORLDS, draw

_REAL = {"lymphoma": ("dlbcl.csv.gz", "_at"), "ovarian": ("ovarian.csv.gz", "num_")}


def main(count=200, first=5000, *names):
    for name in names or (*WORLDS, *_REAL):
        world, expression = WORLDS.get(name, replace(WORLDS["confounder"], factor_hazard=0.5)), None
        if name in _REAL:
            file, marker = _REAL[name]
            expression = pd.read_csv(validation_data() / "survival-tables" / file).filter(like=marker).to_numpy()
        seeds = range(int(first), int(first) + int(count))
        fits = pd.DataFrame(score_fit(draw(world, seed, expression), world) for seed in seeds)
        error = (fits.pop("gamma_error") ** 2).mean() ** 0.5
        print(name, f"gamma's error {error:.3f}", fits.mean().round(3).to_dict(), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
