"""Each measure of change at each time, and the conditions side by side at one."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr

from damagepath.storage.claims import LEAST_LOSS
from damagepath.storage.tubes import Tubes

LOST, DROPOUTS, DRIFT, EXPOSURE, OVERALL = "lost", "dropouts", "drift", "exposure", "overall"
_LEVEL = 0.05
# The conditions are compared at the last time that this share of them reached.
_MOST = 2 / 3


@dataclass(frozen=True)
class Visit:
    condition: str
    time: float
    measure: str
    libraries: int
    estimate: float
    low: float
    high: float
    df: float
    # Each library's part in the standard error. Those of a baseline that two conditions share cancel between them.
    parts: pd.Series


def visits(condition: str, measure: str, tubes: Tubes, column: int = 0) -> list[Visit]:
    """Each follow-up time against the baseline. The drift is measured against the baseline to begin with."""
    libraries, found = tubes.libraries, []
    aged, start = libraries["role"] == "followup", 0 if measure == DRIFT else tubes.role("baseline")
    for time in libraries["time"][aged].unique():
        rows = aged & (libraries["time"] == time)
        change = tubes.estimate(tubes.mean_of(rows) - start)
        low = max(change.low[column], 0) if measure == DRIFT else change.low[column]
        if measure in (LOST, DROPOUTS):  # no more designs can come back than the baseline lacks
            low = max(low, -tubes.estimate(tubes.role("baseline")).value[column])
        numbers = change.value[column], low, change.high[column], change.df[column]
        found.append(
            Visit(
                condition, time, measure, rows.sum(), *numbers, pd.Series(change.parts[:, column], libraries["library"])
            )
        )
    return found


def as_table(found: list[Visit]) -> pd.DataFrame:
    columns = ["condition", "time", "measure", "libraries", "estimate", "low", "high"]
    return pd.DataFrame([[getattr(visit, name) for name in columns] for visit in found], columns=columns)


def side_by_side(found: list[Visit], biased: Collection[str] = ()) -> pd.DataFrame:
    """The visits that are compared, with the `best` of each measure and those clearly `worse` than it.

    In the `biased` conditions, the exposure has changed the designs' shares.
    """
    times = _times_compared(found)
    compared = [visit for visit in found if times.get(visit.condition) == visit.time]
    best = {}
    for visit in sorted(compared, key=lambda visit: np.nan_to_num(-_harm(visit), nan=-np.inf)):
        best[visit.measure] = visit
    table = as_table(compared).assign(
        best=[visit is best[visit.measure] for visit in compared],
        worse=[_p_no_worse(visit, best[visit.measure]) * _pairs(len(times)) * len(best) < _LEVEL for visit in compared],
    )
    table["worse"] |= (table["measure"] == EXPOSURE) & table["condition"].isin(biased)
    table["best"] &= ~table["worse"]
    return pd.concat([table, overall], ignore_index=True) if len(overall := _overall(table)) else table


def _overall(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each condition, on how even it kept the shares. The best is worse than no other in any respect."""
    rows = table[table["measure"].isin([DROPOUTS, DRIFT])].dropna(subset="estimate")
    rows = rows.assign(estimate=rows.groupby("measure")["estimate"].rank())
    overall = rows.groupby("condition", sort=False, as_index=False).agg(
        {"time": "first", "libraries": "first", "estimate": "mean"}
    )
    behind = table["condition"][table["worse"] & table["measure"].isin([DROPOUTS, DRIFT, EXPOSURE])]
    overall = overall.assign(measure=OVERALL, worse=overall["condition"].isin(behind)).sort_values(
        "estimate", kind="stable"
    )
    return overall.assign(best=~overall["worse"] & ((~overall["worse"]).cumsum() == 1))


def _times_compared(found: list[Visit]) -> Mapping[str, float]:
    """A condition that was followed for longer must not lose for that. Without a common time, each has its last."""
    reached = {(visit.condition, visit.time) for visit in found}
    conditions, counts = {name for name, _ in reached}, Counter(time for _, time in reached)
    if common := [time for time, count in counts.items() if count >= _MOST * len(conditions)]:
        return {name: time for name, time in reached if time == max(common)}
    return dict(sorted(reached))


def _harm(visit: Visit) -> float:
    return abs(visit.estimate) if visit.measure == EXPOSURE else visit.estimate


def _pairs(conditions: int) -> int:
    """The best was chosen after the fact, so a test answers for every ordered pair."""
    return max(conditions * (conditions - 1), 1)


def _p_no_worse(visit: Visit, best: Visit) -> float:
    own, other = (each.parts * (np.sign(each.estimate) if each.measure == EXPOSURE else 1) for each in (visit, best))
    slight = visit.measure == EXPOSURE and _harm(visit) <= LEAST_LOSS
    if visit is best or slight or own.isna().any() or other.isna().any():
        return 1.0
    # Welch and Satterthwaite's degrees of freedom.
    variances = np.array([own @ own, other @ other])
    df = variances.sum() ** 2 / max(variances**2 @ (1 / np.array([visit.df, best.df])), 1e-300)
    error = float(np.linalg.norm(own.sub(other, fill_value=0)))
    return float(stdtr(df, (_harm(best) - _harm(visit)) / max(error, 1e-12)))
