"""The table of all libraries."""

import pandas as pd

from damagepath.profiling.comparison import compared
from damagepath.report.pages.html import Rows

# Each column's heading, and the factor that it is shown with.
_COLUMNS = {
    "library": ("Library", None),
    "condition": ("Condition", None),
    "time": ("Time", None),
    "sampled": ("Reads", None),
    "unassigned": ("Unassigned, %", 100),
    "error_free": ("Error-free, %", 100),
    "deletion_rate": ("Deleted, %", 100),
    "substitution_rate": ("Substituted, %", 100),
    "insertion_rate": ("Inserted, %", 100),
    "no_reads": ("Designs without a read", None),
    "gini": ("Gini", None),
    "molecules": ("Molecules", None),
    "stands_out": ("Stands out in", None),
}
# These say nothing if they are empty or 0 throughout.
_ONLY_IF_SET = ("condition", "time", "unassigned", "stands_out")


def library_rows(accounting: pd.DataFrame, evenness: pd.DataFrame) -> Rows:
    table = compared(accounting, evenness)
    names = [name for name in _COLUMNS if (table[name].any() if name in _ONLY_IF_SET else table[name].notna().any())]
    shown = pd.DataFrame(
        {name: table[name] * factor if (factor := _COLUMNS[name][1]) else table[name] for name in names}
    )
    marked = {(row, names.index(name)) for row, odd in enumerate(table["odd"]) for name in odd if name in names}
    return Rows([_COLUMNS[name][0] for name in names], shown.to_dict("split")["data"], marked=marked)
