"""One condition's amounts, tube by tube, on the scale of natural logarithms."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from damagepath.sources.amounts import Amount

# A value is a stray if it is off by so many standard deviations of the others, and by at least this factor.
_STRAY_ERRORS, _STRAY_FACTOR = 6.0, np.log(5)
# What one tube's log amount scatters by, where nothing shows it.
_USUAL_SCATTER = 0.25


@dataclass(frozen=True)
class DecaySeries:
    condition: str
    medium: str
    temperature: float
    # A row for each tube and time, with `time`, `tube`, `line`, `log`, `below` and `stray`.
    tubes: pd.DataFrame

    @classmethod
    def of(cls, rows: Sequence[Amount]) -> "DecaySeries":
        table = pd.DataFrame(rows)
        table["tube"] = table["tube"].mask(table["tube"] == "", "line " + table["line"].astype(str))
        # Beside a measured value, one under the limit counts as half of it.
        all_below = table.groupby(["time", "tube"])["below"].transform("all")
        table["log"] -= np.log(2) * (table["below"] & ~all_below)
        tubes = table.groupby(["time", "tube"], as_index=False).agg({"line": "first", "log": "median", "below": "all"})
        aged = table[table["time"] > 0]
        return cls(
            rows[0].condition, aged["medium"].max(), aged["temperature"].max(), tubes.assign(stray=_strays(tubes))
        )

    @cached_property
    def visits(self) -> pd.DataFrame:
        """By time: the `tubes`, their mean `log`, and whether most are `below` the limit, which is then given."""
        kept = self.tubes[~self.tubes["stray"]]
        below = kept.groupby("time")["below"].transform("mean") > 0.5
        logs = kept["log"] - np.log(2) * (kept["below"] & ~below)
        columns = {"time": kept["time"], "log": logs, "below": below & (kept["time"] > 0)}
        return (
            pd.DataFrame(columns)
            .groupby("time")
            .agg(tubes=("log", "size"), log=("log", "mean"), below=("below", "all"))
        )

    @cached_property
    def fitted(self) -> tuple[np.ndarray, np.ndarray]:
        """The times and values that curves are fitted to: those before the amounts fall under the limit."""
        kept, end = self.tubes[~self.tubes["stray"]], self.visits.index[self.visits["below"]].min()
        kept = kept[~(kept["time"] >= end)]
        return kept["time"].to_numpy(), (kept["log"] - np.log(2) * kept["below"]).to_numpy()


def _strays(tubes: pd.DataFrame) -> np.ndarray:
    """Among three tubes or more, one far from the others; of fewer, one that the times around it contradict."""
    time, logs, stray = tubes["time"].to_numpy(), tubes["log"].to_numpy(), np.zeros(len(tubes), bool)
    for _ in range(max(len(tubes) // 10, 1)):
        excess = [
            0 if stray[k] else _excess(time, logs, ~stray & (np.arange(len(time)) != k), k) for k in range(len(time))
        ]
        if max(excess) <= 1:
            break
        stray[np.argmax(excess)] = True
    return stray


def _excess(time: np.ndarray, logs: np.ndarray, others: np.ndarray, row: int) -> float:
    """How far the row lies from what the `others` allow, over what makes a stray."""
    by_time = pd.Series(logs[others]).groupby(time[others])
    means, counts, own = by_time.median(), by_time.size(), time[row]
    freedom = (counts - 1).sum()
    scatter = np.sqrt((by_time.var() * (counts - 1)).sum() / freedom) if freedom > 1 else _USUAL_SCATTER
    if counts.get(own, 0) > 1:
        lowest = highest = means[own]
    elif own not in means and (own == 0 or len(means) < 3):
        return 0.0
    else:
        before, after = means[means.index < own], means[means.index > own]
        highest = before.iloc[-1] if len(before) else np.inf
        # Decay slows rather than quickens, so the last value is held against twice the steepest earlier fall.
        steepest = min((before.diff() / before.index.to_series().diff()).min(), 0) if len(before) > 2 else -np.inf
        lowest = after.iloc[0] if len(after) else highest + 2 * steepest * (own - before.index[-1])
        if own in means:  # its one replicate
            lowest, highest = min(max(lowest, means[own] - scatter), means[own]), max(highest, means[own])
    return float(max(lowest - logs[row], logs[row] - highest) / max(_STRAY_ERRORS * scatter, _STRAY_FACTOR))
