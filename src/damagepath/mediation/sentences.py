"""Sentences about a fit, which its summary and its report share."""

import numpy as np
import pandas as pd

from damagepath.mediation.sample import Determination, Hidden
from damagepath.stats.linear import Z_95

NOT_ADDITIVE = (
    "On the Cox scale the direct and indirect effects need not add up to the total, which is usually nearer to 0."
)
# The share of the exposure's variance from which gamma's error is about two and a half times what it could be.
_ALL_BUT_DETERMINED = 0.85
_RISK_LABELS = {
    "total": "Total",
    "direct": "Direct",
    "mediated": "Mediated",
    "factors": "Of that, by hidden factors",
    "share": "Share mediated",
}


def with_interval(value: float, error: float) -> str:
    if not np.isfinite(error):
        return f"{value:.4g}"
    return f"{value:.4g} (95 % interval {value - Z_95 * error:.4g} to {value + Z_95 * error:.4g})"


def percent(row: pd.Series, unit: str = "") -> str:
    """A row of `risks`."""
    estimate, low, high = 100 * row[["estimate", "low", "high"]].astype(float)
    digits = int(np.clip(2 - np.log10(max(high - low, 1e-9)), 0, 5))
    shown = f"{estimate:z.{digits}f}"
    unit = unit.removesuffix("s") if shown in ("1", "-1") else unit
    return f"{shown}{unit} (95 % interval {low:z.{digits}f} to {high:z.{digits}f})"


def risk_lines(risks: pd.DataFrame) -> list[str]:
    if risks.empty:
        return []
    rows, first = risks.set_index("part"), risks.iloc[0]
    lines = [f"Difference in risk by time {first['horizon']:g}, in percentage points, for {first['contrast']}:"]
    for part, label in _RISK_LABELS.items():
        if part == "share" and not np.isfinite(rows.loc[part, "low"]):
            lines.append(f"  {label:<32}cannot be given, since the total may be 0")
        elif part in rows.index:
            lines.append(f"  {label:<32}{percent(rows.loc[part], ' %' * (part == 'share'))}")
    return lines


def determination_note(found: Determination | None, exposure: str) -> list[str]:
    if found is None or (found.share < _ALL_BUT_DETERMINED and found.unassuming is None):
        return []
    opening = f"The mediators all but determine '{exposure}': they predict {min(found.share, 0.99):.0%} of its variance"
    check = " Check whether the groups were measured apart, as different cohorts or batches."
    if found.share < _ALL_BUT_DETERMINED:
        opening, check = f"More mediators go with '{exposure}' than the model can hold apart from it", ""
    if found.unassuming is None:
        return [
            f"{opening}. No subjects have like mediators and unlike exposures, so the direct effect assumes that the "
            "model holds far beyond the data, and can hardly be told from the mediated one."
            f"{check} The total effect is not affected."
        ]
    return [
        f"{opening}. The direct effect therefore assumes that only the few mediators in the model act on the hazard. "
        "If many others each act a little, it includes them. Without that assumption its log hazard ratio is "
        f"{with_interval(found.unassuming.value, found.unassuming.error)}.{check}"
    ]


def factor_note(hidden: Hidden | None, exposure: str) -> list[str]:
    if hidden is None or hidden.table.empty:
        return []
    count = "One hidden factor runs" if len(hidden.table) == 1 else f"{len(hidden.table)} hidden factors run"
    return [
        f"{count} through the mediators, as batches or cell types do, with {hidden.table['variance_share'].sum():.0%} "
        "of their variance. The estimates for single mediators and the direct effect allow for them. A factor "
        f"that goes with '{exposure}' may be a mediator or a confounder, and no data can tell which. The total and the "
        "mediated effect include the factors' part; if they are confounders, it belongs in neither."
    ]
