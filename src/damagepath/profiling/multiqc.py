"""The libraries' main figures as custom content for MultiQC."""

import json
from html import escape

import pandas as pd

from damagepath.files.atomic import write_text

# For each column: its title, its meaning, and whether it is a share that is shown in percent.
_COLUMNS = {
    "sampled": ("Reads", "Reads sampled", False),
    "assigned_share": ("Assigned", "Reads that belong to a design", True),
    "error_free": ("Error-free", "Assigned reads without any error", True),
    "deletion_rate": ("Deleted", "Bases deleted", True),
    "substitution_rate": ("Substituted", "Bases substituted", True),
    "insertion_rate": ("Inserted", "Bases inserted", True),
    "fragment_share": ("Fragments", "Reads that are a broken molecule", True),
    "no_reads": ("Dropouts", "Designs without a read", False),
    "gini": ("Gini", "Unevenness of the coverage", False),
}


def write_multiqc(libraries: pd.DataFrame, path: str) -> None:
    """`libraries` has the columns of `accounting` and `evenness`, and is indexed by the names to show."""
    table = libraries.assign(
        assigned_share=libraries["assigned"] / libraries["sampled"],
        fragment_share=libraries["fragments"] / libraries["sampled"],
    )
    values = pd.DataFrame({name: table[name] * (100 if share else 1) for name, (_, _, share) in _COLUMNS.items()})
    headers = {
        name: {
            "title": title,
            "description": meaning,
            "min": 0,
            "suffix": "%" * share,
            "format": "{:,.0f}" if table[name].dtype.kind == "i" else "{:,.3f}",
        }
        for name, (title, meaning, share) in _COLUMNS.items()
    }
    content = {
        "id": "damagepath",
        "section_name": "damagepath",
        "description": "Errors and coverage of an oligo pool, against its designs.",
        "plot_type": "table",
        "pconfig": {"id": "damagepath_libraries", "title": "damagepath: libraries"},
        "headers": headers,
        "data": json.loads(values.rename(escape).to_json(orient="index")),
    }
    write_text(path, json.dumps(content, indent=1) + "\n")
