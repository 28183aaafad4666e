"""The series that the paper's analysis runs on: one condition, with the replicates of each time pooled as a visit."""

from collections.abc import Sequence

import pandas as pd
import pyarrow.compute as pc

from damagepath.experiment.accounting import is_copy, library_rows
from damagepath.files.tables import read_batches, read_table, table_writer, write_table
from damagepath.settings.inputs import LibraryPaths
from damagepath.settings.stages import ConditionSettings
from damagepath.sources.conditions import Condition, choose_condition, conditions_of

_BATCH = 500_000


def write_visits(accounting: str, output: str, settings: ConditionSettings) -> None:
    libraries = read_table(accounting)
    condition = choose_condition(conditions_of(library_rows(libraries)), settings.condition)
    write_table(visits_of(libraries, condition), output, "visits", settings)


def visits_of(accounting: pd.DataFrame, condition: Condition) -> pd.DataFrame:
    """The condition's rows of the accounting table, in order of time, with each one's `visit` and `first_read`."""
    table = accounting.set_index("library").loc[[row.library for row in condition.libraries]].reset_index()
    # At baseline a shallow library only adds its reads. Later, the designs that it lacks would count as failed.
    table = table[(~table["shallow"] | (table["role"] == "baseline")) & ~is_copy(table)].reset_index(drop=True)
    own = table["library"].where(table["role"] == "control", "")
    table["numbered"] = table["input"] + table["further_inserts"]
    replicates = table.groupby([table["time"], own])
    return table.assign(
        condition=condition.name,
        visit=replicates["library"].transform(" + ".join),
        first_read=replicates["numbered"].cumsum() - table["numbered"],
    ).drop(columns="numbered")


def write_pooled_baseline(visits: str, libraries: Sequence[LibraryPaths], outputs: LibraryPaths) -> None:
    """The replicates' tables as one library's, whose reads count on from each replicate to the next."""
    firsts = read_table(visits).query("role == 'baseline'")["first_read"].tolist()
    for kind in ("alignments", "errors", "unknown"):
        with table_writer(getattr(outputs, kind), kind, {}) as write:
            for first, library in zip(firsts, libraries, strict=True):
                for batch in read_batches(getattr(library, kind), _BATCH):
                    write(batch.set_column(0, "read", pc.add(batch["read"], first)))
