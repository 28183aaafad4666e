"""The best condition: first by the DNA left, and among equals by what the reads show."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import stdtr

from damagepath.decay.condition import Decay, Left

_LEVEL = 0.05
# With less than this left, even shares would mislead.
_NEARLY_GONE = 0.05


def ranked(table: pd.DataFrame, conditions: Sequence[Decay], sequenced: pd.DataFrame) -> pd.DataFrame:
    """`table` has a row for each of the `conditions`. `sequenced` is the table `storage/conditions`.

    Two are compared at the last time that both reach, so that one short series does not blunt every comparison.
    """
    ends = [each.series.visits.index[-1] for each in conditions]
    left_at = cache(lambda k, time: conditions[k].left(time))

    def left(k: int, beside: int) -> Left:
        return left_at(k, min(ends[k], ends[beside]))

    def lead(k: int, rivals: pd.Index) -> tuple[bool, float]:
        """Over its strongest rival. A share that is only bounded cannot lead."""
        pairs = ((left(k, other), left(other, k)) for other in rivals if other != k)
        margins = (-np.inf if own.below and not other.below else own.log - other.log for own, other in pairs)
        return not left_at(k, min(ends)).below, min(margins, default=0.0)

    by_temperature = table["temperature"].notna().all() and table["temperature"].duplicated().any()
    groups = table["temperature"] if by_temperature else np.zeros(len(table))
    table = table.assign(best=False, worse=False, compared_at=np.nan, by_reads=False)
    behind = table["condition"].isin(sequenced["condition"][sequenced["worse"]])
    for _, rows in table.groupby(groups):
        first, *_ = order = sorted(rows.index, key=lambda k: lead(k, rows.index), reverse=True)
        tests = max(len(order) * (len(order) - 1) / 2, 1)
        table.loc[order, "compared_at"] = [min(ends[k], ends[first]) for k in order]
        table.loc[order, "worse"] = [_p_no_less(left(k, first), left(first, k)) * tests < _LEVEL for k in order]
        sure = (k for k in order if np.isfinite(left(k, first).error) and not left(k, first).below)
        equals = [k for k in sure if not table["worse"][k]]
        # Reads decide only among conditions that all have them.
        known = table["condition"][equals].isin(sequenced["condition"]).all()
        best = next((k for k in equals if known and not behind[k]), first)
        table.loc[best, ["best", "by_reads"]] = [True, best != first]
    even = sequenced["condition"][(sequenced["measure"] == "overall") & ~sequenced["worse"]]
    return table.assign(even_but_gone=table["condition"].isin(even) & (table["left"] < _NEARLY_GONE))


def _p_no_less(own: Left, best: Left) -> float:
    variances = np.array([own.error, best.error]) ** 2 + 1e-12
    df = variances.sum() ** 2 / (variances**2 @ (1 / np.array([own.df, best.df])))
    return float(stdtr(df, (own.log - best.log) / np.sqrt(variances.sum())))
