"""Columns that show that the subjects are no random sample."""

import re

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.warned import Warned

_SURELY = re.compile(
    r"(?i)sub_?coh(ort)?|(sampl(e|ing)|samp|survey|svy|design|case_?cohort|cch?|barlow|ip|inv(erse)?_?prob\w*?)_?(w|wg?ts?|weights?)$|"
    r"^(ipw|ipsw|pw|pweight|wt(mec|int|saf)\w+)$|(sampl(e|ing)|inclusion|selection)_?(prob|frac)"
)
# Of a person, as often as of a row.
_MAYBE = re.compile(r"(?i)^(w|wg?ts?|weights?)$")
_FEW_VALUES = 8


def unused_weights(table: pd.DataFrame, event: np.ndarray) -> list[Warned]:
    """`table` has the columns that are no mediators, and `event` is in its order."""
    named = [name for name in table.columns.drop_duplicates(keep=False) if _is_weight(name, table[name], event)]
    text = (
        f"The column{'s' * (len(named) > 1)} {listed(map(repr, named))} may say that some subjects were sampled more "
        "often than others, as in a case-cohort study. The fit takes no weights. So its risks hold for this sample "
        "alone, and may be far from the cohort's; alphas and hazard ratios may be off too. For the cohort, fit a "
        "random sample of it."
    )
    return [Warned.of("weights", named, text)] * bool(named)


def _is_weight(name: str, column: pd.Series, event: np.ndarray) -> bool:
    plain = re.sub(r"[\s.-]+", "_", name)
    if _SURELY.search(plain):
        return bool(column.astype(str).nunique() > 1)
    if column.dtype.kind not in "iuf" or not column.min() > 0:
        return False
    if _MAYBE.search(plain) and 1 < column.nunique() <= _FEW_VALUES:
        return True
    # Whatever its name: every case stands for itself, and every other subject for several. A code would stay under 4.
    return bool(
        (column[event] == 1).all()
        and (column[~event] > 1).mean() > 0.9
        and column.max() >= 4
        and column.nunique() <= 50
    )
