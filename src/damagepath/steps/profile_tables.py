"""The libraries side by side: what became of their reads, their errors and their coverage."""

from collections.abc import Sequence

from damagepath.experiment.accounting import write_accounting
from damagepath.mixups.stage import write_mixups
from damagepath.profiling.stage import write_profile
from damagepath.settings.stages import LibraryRow
from damagepath.stored import Stored


def profile_tables(stored: Stored, libraries: Sequence[LibraryRow], series: bool, names: Sequence[str]) -> None:
    """A `series` needs a baseline and a follow-up. The `names` are for MultiQC."""
    aligned = [stored.outputs("align", library=row.library) for row in libraries]
    counts, molecules, layouts = ([paths[kind] for paths in aligned] for kind in ("counts", "molecules", "layout"))
    write_accounting(counts, molecules, layouts, libraries, stored["accounting"], stored["layout"], series)
    paths = [stored.library(row.library) for row in libraries]
    write_profile(stored["designs"], stored["accounting"], paths, stored.outputs("profile_tables"), names)
    write_mixups(stored)
