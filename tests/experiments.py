"""Experiments with tubes and molecules that are known, through the analysis."""

import numpy as np
import pandas as pd

from damagepath.experiment.exposure import Predictors
from damagepath.files.tables import read_table
from damagepath.molecules.estimate import write_molecules
from damagepath.simulate.world import random_pool
from damagepath.storage.analysis import analyse_storage
from damagepath.storage.rates import Measures
from tests.helpers import stage_of
from tests.simulators.molecules import copied_reads


def as_accounting(libraries):
    rates = dict.fromkeys(["deletion_rate", "substitution_rate", "insertion_rate"], np.nan)
    return libraries.assign(
        **{name: value for name, value in {"shallow": False, **rates}.items() if name not in libraries}
    )


def storage_of(experiment):
    predictors = Predictors(
        pd.RangeIndex(len(experiment.exposure)), experiment.exposure, np.empty((len(experiment.exposure), 0))
    )

    def errors(rows):
        return [
            Measures([name], experiment.errors[rows, :, None], experiment.bases[rows, :, None])
            for name in ("errors", "del")
        ]

    return analyse_storage(as_accounting(experiment.libraries), experiment.reads, predictors, errors)


def relabelled_replicates(sheet, counts, predictors):
    """Real tubes that were treated alike, each set of three as a series of its own: a table of shares for each."""
    usable = sheet[counts.sum()[sheet["library"]].to_numpy() > 20_000]
    for _, tubes in usable.groupby(["condition", "time"]):
        for shift in range(3 * (len(tubes) == 3)):
            roles = {"time": [0, 1, 2], "role": ["baseline", "followup", "followup"], "condition": ""}
            series = pd.DataFrame({"library": np.roll(tubes["library"].to_numpy(), shift), **roles})
            yield analyse_storage(as_accounting(series), counts[series["library"]].to_numpy().T, predictors)


def molecules_in(paths):
    output = paths["counts"].replace("counts.parquet", "molecules.parquet")
    write_molecules(paths["designs"], paths["alignments"], paths["errors"], paths["counts"], output)
    return read_table(output).iloc[0]


def counted_and_true(folder, given, seed, designs=500):
    pool = random_pool(designs, seed, 120)
    reads, truth = copied_reads(pool, given, seed)
    return molecules_in(stage_of(folder, pool, reads)), truth
