"""From a library's sampled reads to its alignments, errors and molecules."""

from damagepath.molecules.estimate import write_molecules
from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.reads.stage import align_library
from damagepath.settings.stages import AlignSettings
from damagepath.stored import Stored


def align(
    stored: Stored,
    library: str,
    settings: AlignSettings,
    threads: int,
    may_be_blank: bool,
    index: DesignIndex | None = None,
) -> None:
    """One `index` can serve all libraries of a process."""
    sampled, outputs = (stored.outputs(step, library=library) for step in ("subsample", "align"))
    designs = index or stored["designs"]
    align_library(designs, sampled["reads"], sampled["survey"], outputs, settings, threads, may_be_blank)
    write_molecules(
        stored["designs"], outputs["alignments"], outputs["errors"], outputs["counts"], outputs["molecules"]
    )
