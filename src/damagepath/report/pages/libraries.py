"""The table of all libraries."""

from collections.abc import Iterator

import pandas as pd

from damagepath.profiling.comparison import compared
from damagepath.report.pages.html import Rows
from damagepath.report.tables import Tables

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
    "remark": ("Remark", None),
}
_NAMED = {"unlike": "unlike its replicates", "swap": "may be swapped", "order": "may be out of order"}
# These say nothing if they are empty or 0 throughout.
_ONLY_IF_SET = ("condition", "time", "unassigned", "stands_out", "remark")


def library_rows(tables: Tables) -> Rows:
    table = compared(tables["accounting"], tables["evenness"])
    table["remark"] = [", ".join(_remarks(row, tables)) for _, row in table.iterrows()]
    names = [name for name in _COLUMNS if (table[name].any() if name in _ONLY_IF_SET else table[name].notna().any())]
    shown = pd.DataFrame(
        {name: table[name] * factor if (factor := _COLUMNS[name][1]) else table[name] for name in names}
    )
    marked = {(row, names.index(name)) for row, odd in enumerate(table["odd"]) for name in odd if name in names}
    marked |= {(row, names.index("remark")) for row, remark in enumerate(table["remark"]) if remark}
    return Rows([_COLUMNS[name][0] for name in names], shown.to_dict("split")["data"], marked=marked)


def _remarks(library: pd.Series, tables: Tables) -> Iterator[str]:
    if library["shallow"]:
        yield "left out: too few reads"
    elif pd.notna(library.get("copy_of")):
        yield f"left out: a copy of {library['copy_of']}"
    elif tables.mode.series and library["library"] not in set(tables["loss"]["library"]):
        yield "left out: its condition lacks a baseline or a follow-up"
    for kind in dict.fromkeys(each.kind for each in tables.warned(*_NAMED, library=library["library"])):
        yield _NAMED[kind]
