"""Descriptions of the analysed cohort: its covariates, and its survival by exposure."""

import numpy as np
import pandas as pd

from damagepath.files.tables import read_table, write_result
from damagepath.stats.linear import Z_95

_GROUPS = 3


def write_descriptions(predictors: str, outcome: str, covariates: str, survival: str) -> None:
    table = read_table(predictors).set_index("oligo")
    fate = read_table(outcome).set_index("oligo").loc[table.index]
    numbers = table[fate["status"] != "low_coverage"].select_dtypes("number")
    described = pd.DataFrame({"mean": numbers.mean(), "sd": numbers.std(), "min": numbers.min(), "max": numbers.max()})
    write_result(described.reset_index(names="variable"), covariates, "covariates", {})
    analysed = fate[fate["status"] == "analysed"]
    # With none, the step `thresholds` says what is lacking.
    curves = survival_curves(analysed, table.iloc[:, 0].loc[analysed.index]) if len(analysed) else pd.DataFrame()
    write_result(curves, survival, "survival", {})


def survival_curves(fates: pd.DataFrame, exposure: pd.Series) -> pd.DataFrame:
    """From each row's `time`, `event` and any `entry`, for each group of the exposure."""
    visits = np.unique(fates["time"])
    return pd.concat(
        kaplan_meier(rows["time"].to_numpy(), rows["event"].to_numpy(bool), visits, rows.get("entry")).assign(
            group=name
        )
        for name, rows in fates.groupby(exposure_groups(exposure), observed=True)
    )


def exposure_groups(exposure: pd.Series) -> pd.Series:
    """Thirds of a number, named by their ranges; or the values themselves, where they are few."""
    if exposure.nunique() <= _GROUPS:
        return exposure.map(lambda value: value if isinstance(value, str) else f"{value:.4g}")
    thirds = pd.qcut(exposure, _GROUPS, labels=False, duplicates="drop")
    names = {k: f"{values.min():.4g} to {values.max():.4g}" for k, values in exposure.groupby(thirds)}
    return thirds.map(names).astype(pd.CategoricalDtype(list(dict.fromkeys(names.values()))))


def kaplan_meier(
    time: np.ndarray, event: np.ndarray, visits: np.ndarray, entry: pd.Series | None = None
) -> pd.DataFrame:
    """The curve at time 0 and each visit, with Greenwood's 95 % interval."""
    visits = np.union1d(0, visits)
    entered = len(time) if entry is None else np.searchsorted(np.sort(entry), visits)
    at_risk = entered - np.searchsorted(np.sort(time), visits)
    events = np.bincount(np.searchsorted(visits, time[event]), minlength=len(visits))
    survival = np.cumprod(1 - events / np.maximum(at_risk, 1))
    margin = Z_95 * survival * np.sqrt(np.cumsum(events / np.maximum(at_risk * (at_risk - events), 1)))
    interval = {"low": (survival - margin).clip(0), "high": (survival + margin).clip(None, 1)}
    return pd.DataFrame({"time": visits, "at_risk": at_risk, "events": events, "survival": survival, **interval})
