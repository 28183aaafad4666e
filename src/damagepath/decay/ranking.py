"""The best condition: first by the DNA left, and among equals by what the reads show."""

import numpy as np
import pandas as pd
from scipy.special import stdtr

from damagepath.decay.condition import Left

_LEVEL = 0.05
# With less than this left, even shares would mislead.
_NEARLY_GONE = 0.05


def ranked(table: pd.DataFrame, lefts: list[Left], sequenced: pd.DataFrame) -> pd.DataFrame:
    """`table` has a row for each of the `lefts`. `sequenced` is the table `storage/conditions`."""
    by_temperature = table["temperature"].notna().all() and table["temperature"].duplicated().any()
    table = table.assign(group=table["temperature"] if by_temperature else 0, best=False, worse=False)
    behind = table["condition"].isin(sequenced["condition"][sequenced["worse"]])
    for _, rows in table.groupby("group"):
        # A share that is only bounded cannot lead.
        order = sorted(rows.index, key=lambda k: (lefts[k].below, -lefts[k].log))
        tests = max(len(order) * (len(order) - 1) / 2, 1)
        table.loc[order, "worse"] = [_p_no_less(lefts[k], lefts[order[0]]) * tests < _LEVEL for k in order]
        equals = [k for k in order if not table["worse"][k] and np.isfinite(lefts[k].error) and not lefts[k].below]
        # Reads decide only among conditions that all have them.
        known = table["condition"][equals].isin(sequenced["condition"]).all()
        table.loc[next((k for k in equals if known and not behind[k]), order[0]), "best"] = True
    even = sequenced["condition"][(sequenced["measure"] == "overall") & ~sequenced["worse"]]
    hidden = table["condition"].isin(even) & (table["left"] < _NEARLY_GONE)
    return table.assign(even_but_gone=hidden).drop(columns="group")


def _p_no_less(own: Left, best: Left) -> float:
    variances = np.array([own.error, best.error]) ** 2 + 1e-12
    df = variances.sum() ** 2 / (variances**2 @ (1 / np.array([own.df, best.df])))
    return float(stdtr(df, (own.log - best.log) / np.sqrt(variances.sum())))
