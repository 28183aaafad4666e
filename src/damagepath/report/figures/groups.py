"""The figures of a run, by the groups of the catalogue."""

from collections.abc import Iterable

from damagepath.report.figures import (
    checks,
    cohort,
    counts,
    decay,
    forecast,
    pathways,
    profile,
    reads,
    recovery,
    storage,
)
from damagepath.report.figures.style import Drawings, save_figures
from damagepath.stored import Stored

_GROUPS = {
    module.__name__.rpartition(".")[2]: module
    for module in (checks, cohort, counts, decay, forecast, pathways, profile, reads, recovery, storage)
}


def drawings_of(stored: Stored, groups: Iterable[str]) -> Drawings:
    return {name: draw for group in groups for name, draw in _GROUPS[group].drawings(stored).items()}


def is_simulated(stored: Stored, declared: bool) -> bool:
    """The config may have `declared` it, and the simulator's reads say so themselves."""
    return declared or bool(stored.read("accounting", ["simulated"])["simulated"].any())


def write_figures(stored: Stored, groups: Iterable[str], declared_simulated: bool) -> None:
    save_figures(drawings_of(stored, groups), stored.folder / "figures", is_simulated(stored, declared_simulated))
