"""From a library's files to its sampled reads."""

from collections.abc import Sequence

from damagepath.reads.formats.subsample import subsample
from damagepath.settings.stages import LaneFiles, SampleSettings
from damagepath.stored import Stored


def sample(
    stored: Stored,
    library: str,
    lanes: Sequence[LaneFiles],
    designs: Sequence[str],
    settings: SampleSettings,
    threads: int,
    may_be_blank: bool,
) -> None:
    """`designs` has the design file, if these files need it."""
    outputs, reference = stored.outputs("subsample", library=library), next(iter(designs), "")
    subsample(library, lanes, reference, outputs["reads"], outputs["survey"], settings, threads, may_be_blank)
