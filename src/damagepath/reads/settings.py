"""What the read stage takes from the config. The workflow reads this at start-up, so it imports little."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

ShortEnds = Literal["auto", "damage", "unread"]


@dataclass(frozen=True)
class LaneFiles:
    reads: str
    reads2: str = ""
    expected_reads: int = 0


@dataclass(frozen=True)
class SampleSettings:
    seed: int
    subsample: int
    mates: Literal["r1", "merge"]
    cram_reference: str


@dataclass(frozen=True)
class AlignSettings:
    seed: int
    layout: Literal["auto", "as_given"]
    short_ends: ShortEnds
    adapters: Sequence[str]
    left_primer: str
    right_primer: str
    min_quality: int
    max_distance: float
    min_assigned: float
