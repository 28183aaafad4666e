"""Write docs/tables.md from resources/tables.yaml: python -m tools.tables_page"""

from damagepath.bundle import ROOT
from damagepath.files.schemas import SECTIONS

HEAD = """\
# Output tables

Every table is Parquet. Where it also comes as TSV, text that a spreadsheet would run as a formula gets a leading
apostrophe. Positions count from 0, and an end is excluded. The type `small` is a 32-bit integer. An
optional column is there only if the input allows it: errors need reads, and loss needs follow-ups.

The output folder also has `report.html`, `figures/`, `damagepath_mqc.json`, `effective-config.yaml`, and a log and
timing for each job in `logs/` and `benchmarks/`. `mediation/variants/NAME/` has `pathways` and `summary` of each
further fit, without a C-index. `damagepath mediate` writes `pathways`, `summary`, `diagnostics`, `risks`,
`factors` and `warnings` straight into its output folder.
"""
TAIL = """
## Format versions

Each table's Parquet metadata has, under the key `damagepath`, JSON with its `format_version`, the package's version
and the settings of the rule that made it. Later releases open every earlier format, and may add columns.

| Format | Since |
|---|---|
| 1 | Version 0.1.0 |
"""


def described(table):
    path = table["path"]
    yield f"\n### `{path.rstrip('*')}`{', also TSV' * path.endswith('*')}\n\nA row for each {table['row']}.\n"
    yield "\n| Column | Type | Meaning |\n|---|---|---|\n"
    for column, (kind, meaning, *optional) in table["columns"].items():
        yield f"| `{column}` | {', '.join([kind, *optional])} | {meaning} |\n"


def page():
    sections = (
        f"\n## {title}\n" + "".join(text for table in tables.values() for text in described(table))
        for title, tables in SECTIONS.items()
    )
    return HEAD + "".join(sections) + TAIL


if __name__ == "__main__":
    (ROOT / "docs" / "tables.md").write_text(page())
