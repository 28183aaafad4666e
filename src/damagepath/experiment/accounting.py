"""One row for each library: its place in the experiment, and what became of its reads."""

from collections.abc import Sequence

import pandas as pd

from damagepath.errors import DamagepathError
from damagepath.files.tables import read_metadata, read_table, write_result
from damagepath.limits import BLANK_SHARE
from damagepath.reads.layout.in_words import differences
from damagepath.settings.stages import LibraryRow
from damagepath.warned import Warned

# A library is shallow with under this share of the median library's reads, and under so many reads per design.
_SHALLOW_SHARE, _SHALLOW_DEPTH = 0.1, 2


def write_accounting(
    counts: Sequence[str],
    molecules: Sequence[str],
    layouts: Sequence[str],
    libraries: Sequence[LibraryRow],
    output: str,
    layout: str,
    series: bool = False,
) -> None:
    table = pd.DataFrame(libraries)
    for paths in (counts, molecules):
        table = table.merge(pd.concat(map(read_table, paths)), on="library")
    parts = pd.concat(map(read_table, layouts))
    stored = [read_metadata(path) for path in counts]
    keys = ("inputs", "notes", "warnings", "remarks")
    facts = {key: [item for metadata in stored for item in metadata.get(key, [])] for key in keys}
    table = with_shallow(table)
    misfits = pd.Series([metadata.get("misfit", "") for metadata in stored], table.index)
    table["shallow"] |= (blank := _blanks(table, misfits, series))
    facts["blanks"] = [Warned("blank", row["library"], _left_out(row)) for _, row in table[blank].iterrows()]
    write_result(table, output, "accounting", {}, **facts)
    write_result(parts, layout, "layout", {}, notes=differences(table[~table["shallow"]], parts))


def _blanks(libraries: pd.DataFrame, misfits: pd.Series, series: bool) -> pd.Series:
    """The libraries with next to nothing of the pool. Any other misfit stops the run, as does the last baseline's."""
    unfit = misfits != ""
    blank = unfit & (libraries["shallow"] | (libraries["assigned"] <= BLANK_SHARE * libraries["sampled"]))
    if len(causes := misfits[unfit if blank.all() else unfit & ~blank]):
        raise DamagepathError(causes.iloc[0])
    for role, words in {"baseline": "baseline", "followup": "follow-up"}.items() if series else ():
        if blank[own := libraries["role"] == role].all():
            raise DamagepathError(f"The experiment has no {words} that can be used. {misfits[own].iloc[0]}")
    return blank


def _left_out(library: pd.Series) -> str:
    why = f"{library['assigned']:,} of its {library['sampled']:,} reads belong to a design"
    return (
        f"Library {library['library']} is left out, since {why if library['sampled'] else 'it has no reads'}. "
        "If it is no blank, check its file."
    )


def with_shallow(libraries: pd.DataFrame) -> pd.DataFrame:
    """Marks the libraries that failed, as far as their depth shows. Their missing designs would pass for losses."""
    reads = libraries["assigned"]
    least = min(_SHALLOW_SHARE * reads[reads > 0].median(), _SHALLOW_DEPTH * libraries["designs_seen"].max())
    return libraries.assign(shallow=reads < least)


def is_usable(accounting: pd.DataFrame) -> pd.Series:
    """Whether each library counts as a tube of its own. Earlier releases did not look for copies."""
    return ~accounting["shallow"] & ~is_copy(accounting)


def is_copy(accounting: pd.DataFrame) -> pd.Series:
    return accounting.reindex(columns=["copy_of"])["copy_of"].notna()


def is_normalised(accounting: pd.DataFrame) -> bool:
    return "normalised" in accounting and bool(accounting["normalised"].any())


def library_rows(accounting: pd.DataFrame) -> list[LibraryRow]:
    return [LibraryRow(row.library, row.time, row.role, row.condition) for row in accounting.itertuples()]
