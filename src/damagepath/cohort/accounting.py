"""One row for each library: its place in the series, and what became of its reads."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from damagepath.tables import read_metadata, read_table, write_result


def write_accounting(counts: Sequence[str], libraries: Sequence[Mapping[str, Any]], output: str) -> None:
    table = pd.DataFrame(libraries).merge(pd.concat(map(read_table, counts)), on="library")
    stored = [read_metadata(path) for path in counts]
    facts = {key: [item for metadata in stored for item in metadata[key]] for key in ("inputs", "notes")}
    write_result(table, output, "accounting", {}, **facts)
