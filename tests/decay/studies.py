"""Amounts through the analysis, without a run around them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damagepath.decay.stage import DecayStudy
from damagepath.settings.stages import DecaySettings
from damagepath.sources.amounts import read_amounts
from tests.simulators.amounts import SHAPES, measured

UNSEQUENCED = pd.DataFrame({"condition": [], "measure": [], "worse": []}).astype({"worse": bool})


def study_of(folder, table, conditions=("",), **changes):
    path, settings = folder / "amounts.tsv", replace(DecaySettings.default(), **changes)
    path.write_text(table) if isinstance(table, str) else table.to_csv(path, sep="\t", index=False)
    return DecayStudy(read_amounts(path, conditions, settings), settings)


def summary_of(folder, table, **changes):
    return study_of(folder, table, **changes).summary(UNSEQUENCED)


def performance(folder, shape, replicates, seeds):
    """The shares of the series whose intervals cover the truth, and that are not of first order."""
    rows = pd.concat(summary_of(folder, measured(shape, replicates, np.random.default_rng(seed))) for seed in seeds)
    half_life = np.log(2) / 0.2
    left = SHAPES[shape](rows["time"])
    return {
        "left": (rows["left_low"].le(left) & rows["left_high"].ge(left)).mean(),
        "half_life": (rows["half_life_low"].le(half_life) & rows["half_life_high"].ge(half_life)).mean(),
        "rejected": rows["first_order"].eq(False).mean(),
    }
