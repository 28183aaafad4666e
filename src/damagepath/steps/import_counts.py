"""A count table in place of the reads."""

from collections.abc import Sequence
from dataclasses import fields

from damagepath.mixups.stage import write_mixups
from damagepath.profiling.counted import write_counted
from damagepath.settings.inputs import CountedPaths
from damagepath.settings.stages import LibraryRow
from damagepath.stored import Stored


def import_counts(stored: Stored, source: str, libraries: Sequence[LibraryRow]) -> None:
    outputs = stored.outputs("import_counts")
    paths = CountedPaths(*(outputs[field.name] for field in fields(CountedPaths)))
    write_counted(source, stored["designs"], libraries, paths)
    write_mixups(stored)
