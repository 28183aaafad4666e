"""The libraries side by side, and those that stand out."""

import numpy as np
import pandas as pd

from damagepath.files.schemas import RATES

# A library stands out if it is so many robust standard deviations from its peers' median, and so many times it.
_DEVIATIONS, _FACTOR = 4.0, 1.3
_FEWEST_PEERS = 4
# For each measure: what it is called, a floor that keeps tiny values from standing out, and the sides that matter.
_JUDGED = {
    "sampled": ("depth", 0.0, (-1,)),
    "unassigned": ("unassigned reads", 0.01, (1,)),
    "deletion_rate": ("deletions", 1e-4, (-1, 1)),
    "substitution_rate": ("substitutions", 1e-4, (-1, 1)),
    "insertion_rate": ("insertions", 1e-4, (-1, 1)),
    "gini": ("evenness", 0.0, (1,)),
}


def compared(accounting: pd.DataFrame, evenness: pd.DataFrame) -> pd.DataFrame:
    """A row for each library. `odd` has the columns in which it stands out, and `stands_out` their names in words."""
    table = accounting.merge(evenness[["library", "designs", "mean_reads", "no_reads", "gini"]], on="library")
    table = table.assign(
        unassigned=1 - table["assigned"] / table["sampled"].clip(lower=1),
        error_rate=table[RATES].sum(axis=1, min_count=1),
    )
    odd = pd.DataFrame({name: _outlying(table, name, floor, sides) for name, (_, floor, sides) in _JUDGED.items()})
    odd["sampled"] |= table["shallow"]
    columns = [list(odd.columns[row]) for row in odd.to_numpy()]
    return table.assign(odd=columns, stands_out=[", ".join(_JUDGED[name][0] for name in row) for row in columns])


def _outlying(table: pd.DataFrame, column: str, floor: float, sides: tuple[int, ...]) -> pd.Series:
    """Against its replicates if it has enough, and else against all. Shallow ones are too noisy to judge."""
    logs = np.log((table[column].astype(float) + floor).clip(lower=1e-9)).mask(table["shallow"])
    if logs.count() < _FEWEST_PEERS:
        return pd.Series(False, table.index)
    replicates = logs.groupby([table["condition"], table["time"]])
    misses = logs - replicates.transform("median").where(replicates.transform("count") >= 3, logs.median())
    # Two thirds of normal values lie within a standard deviation.
    bar = max(_DEVIATIONS * misses.abs().quantile(2 / 3), np.log(_FACTOR))
    return (misses.abs() > bar) & np.sign(misses).isin(sides)
