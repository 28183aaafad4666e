"""From the tables of a profile to its mix-ups."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.experiment.accounting import is_normalised
from damagepath.experiment.depths import depth_matrix
from damagepath.files.tables import read_metadata, write_result, write_table
from damagepath.mixups import rates
from damagepath.mixups.copies import closeness, copies, same_files
from damagepath.mixups.counts import Counts
from damagepath.mixups.labels import disorder, swaps
from damagepath.mixups.pools import other_pools, own_parts
from damagepath.mixups.scaling import scaled
from damagepath.stored import Stored
from damagepath.warned import Warned


@dataclass(frozen=True)
class Found:
    warnings: list[Warned]
    # The columns that `accounting` gains, by library.
    columns: pd.DataFrame


def of_counts(counts: Counts, checksums: Mapping[str, set[str]] | None) -> Found:
    """The libraries' files have `checksums`. A count table has none."""
    close, columns = closeness(counts), pd.DataFrame(index=counts.names)
    found = scaled(counts, close) if checksums is None else []
    linked = close.identical if found else close.too_close | same_files(counts.names, checksums or {})
    copy_of, of_copies = copies(counts, linked, close.dispersion)
    columns = columns.assign(normalised=bool(found), copy_of=pd.Series(copy_of, dtype=object))
    if (parts := own_parts(counts)) is not None:
        columns = columns.assign(own_designs=parts.sum(axis=1), own_seen=(parts & (counts.reads > 0)).sum(axis=1))
        return Found([*found, *of_copies, other_pools(counts, parts)], columns)
    distinct = counts.where(columns["copy_of"].isna().to_numpy())
    # A copy in another group would pass for a swap, and scaled counts no longer show what sampling explains.
    labels = swaps(counts.where(linked.sum(axis=1) == 0)) + ([] if found else disorder(distinct))
    return Found([*found, *of_copies, *labels], columns)


def write_mixups(stored: Stored) -> None:
    """Also marks the copies and the normalised libraries in `accounting`, for the steps that compare libraries."""
    accounting, facts = stored.read("accounting"), read_metadata(stored["accounting"])
    pool = stored.read("designs", ["oligo", "sequence", "gc", "duplicate_of"]).query("duplicate_of.isna()")
    usable = accounting[~accounting["shallow"]].reset_index(drop=True)
    depths = stored.read("depths") if stored.counted else stored.read("oligos", [*rates.COLUMNS, "library"])
    counts = Counts(usable, depth_matrix(depths, usable["library"], pool["oligo"]), pool["gc"].to_numpy())
    found = of_counts(counts, None if stored.counted else {name: _checksums(stored, name) for name in counts.names})
    warnings = found.warnings
    if stored.counted:
        for name, reads in zip(counts.names, counts.reads, strict=True):
            warnings += rates.jackpot_in_counts(name, reads, pool["oligo"])
    else:
        by_library = depths.groupby("library")
        for _, library in usable.iterrows():
            name, own = library["library"], by_library.get_group(library["library"])
            warnings += rates.jackpot(library, own) + rates.design_file(
                name, own, pool["sequence"], stored.library(name)
            )
    write_table(pd.DataFrame(warnings, columns=Warned._fields), stored["mixups"], "mixups", {})
    marks = found.columns.reindex(accounting["library"], columns=["copy_of", "own_designs", "own_seen"])
    marked = accounting.assign(**marks.set_axis(accounting.index), normalised=np.any(found.columns["normalised"]))
    if is_normalised(marked):  # these take each count for so many reads
        even = stored.read("evenness").assign(
            cv=np.nan, no_reads_if_even=np.nan, reads_for_99=np.nan, basis="normalised"
        )
        write_result(even, stored["evenness"], "evenness", {})
    kept = {key: facts[key] for key in facts.keys() - {"table", "format_version", "version", "settings"}}
    write_result(marked, stored["accounting"], "accounting", {}, **kept)


def _checksums(stored: Stored, library: str) -> set[str]:
    """Of files with enough reads that no two libraries have them alike by chance."""
    return {entry["sha256"] for entry in read_metadata(stored.of("counts", library))["inputs"] if entry["bytes"] > 1000}
