"""The corrected effects, and the claims of the report's opening, in six kinds of world drawn as counts.

    python -m benchmarks.conclusions [WORLDS [FIRST_SEED [DEPTH]]]

The worlds have the study's designs and coverage, times DEPTH.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.common import real_pool
from tests.simulators.series import KINDS
from tests.worlds import analyse, false_claims, planted_found, true_effects


def main(count=100, first=2000, scale=1.0):
    designs, coverage = real_pool()
    depth = scale * 1e6 * (coverage["0a"] / coverage["0a"].sum()).to_numpy()
    seeds = range(int(first), int(first + count))
    with ProcessPoolExecutor(2) as workers:
        worlds = {
            kind: list(workers.map(partial(analyse, kind, designs=designs, depth=depth), seeds)) for kind in KINDS
        }
    totals = {kind: np.mean([world.plain_total for world in found]) for kind, found in worlds.items()}
    rows = []
    for kind, found in worlds.items():
        effects = pd.concat(world.evidence.effects for world in found).set_index("part")
        row = {"world": kind}
        for part, truth in true_effects(kind, totals).items():
            own = effects.loc[[part]]
            covered = own["low"].le(truth) & own["high"].ge(truth)
            row[part] = f"{truth:.3f} {own['estimate'].mean() - truth:+.3f} {covered.mean():.0%}"
        row["uncorrected direct"] = np.mean([world.uncorrected_direct for world in found]).round(3)
        wrong = [false_claims(kind, world.claims) for world in found]
        row["false claim"] = (
            f"{np.mean([bool(each) for each in wrong]):.0%} {sorted({c for each in wrong for c in each})}"
        )
        row["planted found"] = np.mean([planted_found(world.claims) for world in found])
        rows.append(row)
    print("Each effect: its truth, the bias, and the share of intervals that cover it.")
    print(pd.DataFrame(rows).to_string(index=False))


if __name__ == "__main__":
    with threadpool_limits(1):
        main(*map(float, sys.argv[1:]))
