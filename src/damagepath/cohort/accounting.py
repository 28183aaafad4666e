"""One row for each library: its place in the experiment, and what became of its reads."""

from collections.abc import Sequence

import pandas as pd

from damagepath.files.tables import read_metadata, read_table, write_result
from damagepath.reads.layout.wording import differences
from damagepath.settings.stages import LibraryRow

# A library is shallow with under this share of the median library's reads, and under so many reads per design.
_SHALLOW_SHARE, _SHALLOW_DEPTH = 0.1, 2


def write_accounting(
    counts: Sequence[str],
    molecules: Sequence[str],
    layouts: Sequence[str],
    libraries: Sequence[LibraryRow],
    output: str,
    layout: str,
) -> None:
    table = pd.DataFrame(libraries)
    for paths in (counts, molecules):
        table = table.merge(pd.concat(map(read_table, paths)), on="library")
    parts = pd.concat(map(read_table, layouts))
    stored = [read_metadata(path) for path in counts]
    keys = ("inputs", "notes", "warnings", "remarks")
    facts = {key: [item for metadata in stored for item in metadata.get(key, [])] for key in keys}
    table = with_shallow(table)
    write_result(table, output, "accounting", {}, **facts)
    write_result(parts, layout, "layout", {}, notes=differences(table[~table["shallow"]], parts))


def with_shallow(libraries: pd.DataFrame) -> pd.DataFrame:
    """Marks the libraries that failed, as far as their depth shows. Their missing designs would pass for losses."""
    reads = libraries["assigned"]
    least = min(_SHALLOW_SHARE * reads[reads > 0].median(), _SHALLOW_DEPTH * libraries["designs_seen"].max())
    return libraries.assign(shallow=reads < least)


def library_rows(accounting: pd.DataFrame) -> list[LibraryRow]:
    return [LibraryRow(row.library, row.time, row.role, row.condition) for row in accounting.itertuples()]
