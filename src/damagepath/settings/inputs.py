"""The tables that a job reads, where they are too many to pass one by one."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Paths:
    """Its fields are kinds of table."""


@dataclass(frozen=True)
class LossSource:
    """An output folder whose designs fail when their consensus has more edits than the code `corrects`."""

    folder: str
    corrects: int


@dataclass(frozen=True)
class SeriesPaths(Paths):
    """What the outcome is built from. The lists have a table for each library."""

    designs: str
    coverage: str
    visits: str
    distances: Sequence[str]
    completed: Sequence[str]
    # Empty, unless each fragment is to count as a read that is past any tau.
    fragments: Sequence[str]
    # None, if designs fail by tau and phi.
    losses: LossSource | None = None


@dataclass(frozen=True)
class LibraryPaths(Paths):
    alignments: str
    errors: str
    unknown: str


@dataclass(frozen=True)
class CohortPaths(Paths):
    predictors: str
    spectrum: str
    outcome: str


@dataclass(frozen=True)
class FitPaths(Paths):
    pathways: str
    summary: str
    adjustment: str
    diagnostics: str


@dataclass(frozen=True)
class VariantPaths(Paths):
    """The pathways of further fits, by what differs from the main one."""

    by_ties: Sequence[str]
    by_indels: Sequence[str]
    by_thresholds: Sequence[str]


@dataclass(frozen=True)
class SitePaths(Paths):
    shared_rates: str
    context_rates: str
    expected: str


@dataclass(frozen=True)
class StoragePaths(Paths):
    shares: str
    course: str
    conditions: str
    storage: str
    storage_rates: str
    loss: str


@dataclass(frozen=True)
class CountedPaths(Paths):
    accounting: str
    depths: str
    coverage_gc: str
    evenness: str
    multiqc: str
