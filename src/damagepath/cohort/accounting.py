"""One row for each library: its place in the series, and what became of its reads."""

import logging
from collections.abc import Sequence

import pandas as pd

from damagepath.files.tables import read_metadata, read_table, write_result
from damagepath.reads.layout.wording import differences
from damagepath.settings.stages import LibraryRow

logger = logging.getLogger(__name__)


def write_accounting(
    counts: Sequence[str], layouts: Sequence[str], libraries: Sequence[LibraryRow], output: str, layout: str
) -> None:
    table = pd.DataFrame(libraries).merge(pd.concat(map(read_table, counts)), on="library")
    parts = pd.concat(map(read_table, layouts))
    stored = [read_metadata(path) for path in counts]
    facts = {key: [item for metadata in stored for item in metadata[key]] for key in ("inputs", "notes")}
    write_result(table, output, "accounting", {}, **facts)
    notes = differences(table, parts)
    for note in notes:
        logger.warning(note)
    write_result(parts, layout, "layout", {}, notes=notes)
