"""The survival outcome: the first visit at which more than phi of an oligo's reads are past tau, or it is lost."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import pandas as pd

from damagepath.cohort.coverage import read_past_qc
from damagepath.cohort.losses import Losses
from damagepath.cohort.split import read_split
from damagepath.experiment.depths import count_fragments, depth_matrix
from damagepath.files.tables import read_table, write_result
from damagepath.limits import LONGEST_DESIGN
from damagepath.molecules.copies import Copies
from damagepath.settings.inputs import SeriesPaths
from damagepath.settings.stages import OutcomeSettings


@dataclass(frozen=True)
class Distances:
    """How many reads of each oligo lie at each distance."""

    oligo: np.ndarray
    distance: np.ndarray
    reads: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of(cls, table: pd.DataFrame, oligos: pd.DataFrame) -> "Distances":
        """From a histogram, or from a table with a row for each read."""
        if "reads" not in table:
            table = table.groupby(["oligo", "distance"], observed=True).size().reset_index(name="reads")
        index = pd.Index(oligos["oligo"]).get_indexer(table["oligo"])
        table = table[index >= 0]
        return cls(
            index[index >= 0], table["distance"].to_numpy(), table["reads"].to_numpy(), oligos["length"].to_numpy()
        )

    def depth(self) -> np.ndarray:
        return np.bincount(self.oligo, self.reads, len(self.lengths)).astype(int)

    def low_quality(self, tau: float) -> np.ndarray:
        low = self.distance > allowance(self.lengths, tau)[self.oligo]
        return np.bincount(self.oligo[low], self.reads[low], len(self.lengths)).astype(int)

    def fails(self, tau: float, phi: float) -> np.ndarray:
        depth = self.depth()
        return (self.low_quality(tau) > allowance(depth, phi)) | (depth == 0)


def allowance(totals: np.ndarray, share: float) -> np.ndarray:
    """The largest count that does not exceed `share` of each total. Exact, where 0.29 * 100 is not."""
    fraction = Fraction(str(share))
    values, inverse = np.unique(totals, return_inverse=True)
    return np.array([int(total * fraction) for total in values.tolist()], dtype=int)[inverse]


@dataclass(frozen=True)
class CohortReads:
    """The reads behind the outcome, for the oligos past QC."""

    oligos: pd.DataFrame
    half_b: Distances
    # A row for each visit, whose replicates are pooled as one `library`; and all reads of each.
    libraries: pd.DataFrame
    distances: dict[str, Distances]
    copies: dict[str, Copies] = field(default_factory=dict)
    # Where these are given, they take the place of tau and phi.
    losses: Losses | None = None

    @property
    def baseline(self) -> str:
        return self.libraries["library"][self.libraries["role"] == "baseline"].item()

    def correlation(self, library: str, tau: float) -> np.ndarray:
        """For each oligo, of two reads' being of low quality, since they may be copies of one molecule."""
        reads = self.distances[library]
        if library not in self.copies:
            return np.zeros(len(reads.lengths))
        allowed = int(np.median(allowance(reads.lengths, tau)))
        return self.copies[library].low_quality_correlation(np.bincount(reads.distance, reads.reads), allowed)

    def fails(self, visit: str, tau: float, phi: float) -> np.ndarray:
        return self.losses.at_visit[visit] if self.losses else self.distances[visit].fails(tau, phi)

    def analysed(self, tau: float, phi: float) -> np.ndarray:
        return ~(self.losses.in_half_b if self.losses else self.half_b.fails(tau, phi))

    def outcome(self, tau: float, phi: float) -> pd.DataFrame:
        followups = self.libraries[self.libraries["role"] == "followup"].sort_values("time")
        failing = np.array([self.fails(name, tau, phi) for name in followups["library"]])
        event = failing.any(axis=0)
        time = followups["time"].to_numpy()[np.where(event, failing.argmax(axis=0), -1)]
        analysed = self.analysed(tau, phi)
        columns = {
            "oligo": self.oligos["oligo"],
            "status": np.where(analysed, "analysed", "baseline_failure"),
            "time": np.where(analysed, time, np.nan),
            "event": pd.arrays.BooleanArray(event, ~analysed),
        }
        return pd.DataFrame(columns)


def read_cohort(paths: SeriesPaths, split: pd.DataFrame) -> CohortReads:
    return cohort_of(paths, read_table(paths.visits), read_past_qc(paths.designs, paths.coverage), split)


def cohort_of(paths: SeriesPaths, visits: pd.DataFrame, oligos: pd.DataFrame, split: pd.DataFrame) -> CohortReads:
    """For any condition's `visits`, with its `oligos` past QC and the `split` of its baseline."""
    completed = pd.concat(map(read_table, paths.completed))
    broken = count_fragments(paths.fragments).assign(distance=LONGEST_DESIGN)
    histograms = _stacked([*map(read_table, paths.distances), _moves(completed), broken])
    distances, copies = {}, {}
    for name, replicates in visits.groupby("visit", sort=False):
        own = histograms[histograms["library"].isin(replicates["library"])]
        distances[name] = Distances.of(own, oligos)
        copies[name] = Copies.of(replicates, depth_matrix(own, replicates["library"], oligos["oligo"]))
    pooled = {"time": "first", "role": "first", "assigned": "sum", "designs_seen": "max"}
    libraries = visits.groupby("visit", sort=False).agg(pooled).reset_index(names="library")

    first_reads = visits[visits["role"] == "baseline"].set_index("library")["first_read"]
    half_b, completed = split[split["half"] == "B"], completed[completed["library"].isin(first_reads.index)]
    completed = completed.assign(read=completed["read"] + first_reads[completed["library"]].to_numpy())
    broken = broken[broken["library"].isin(first_reads.index)]
    parts = [
        half_b.groupby(["oligo", "distance"], observed=True).size().reset_index(name="reads"),
        _moves(completed[completed["read"].isin(half_b["read"])]),
        # Half of the fragments are half B's. The odd one goes to every other oligo.
        broken.assign(reads=(broken["reads"] + np.arange(len(broken)) % 2) // 2),
    ]
    losses = Losses.of(paths.losses, visits, oligos, split) if paths.losses else None
    return CohortReads(oligos, Distances.of(_stacked(parts), oligos), libraries, distances, copies, losses)


def _stacked(histograms: list[pd.DataFrame]) -> pd.DataFrame:
    # An empty table's types must not decide the result's.
    return pd.concat([table for table in histograms if len(table)] or histograms[:1])


def _moves(completed: pd.DataFrame) -> pd.DataFrame:
    """Rows of a histogram that take each partly read insert from its own distance to the completed one."""
    return pd.concat([completed.assign(reads=-1), completed.assign(distance=completed["completed_distance"], reads=1)])


def write_outcome(paths: SeriesPaths, split: str, output: str, settings: OutcomeSettings) -> None:
    designs = read_table(paths.designs, ["oligo", "duplicate_of"])
    table = designs.merge(
        read_cohort(paths, read_split(split)).outcome(settings.tau, settings.phi), on="oligo", how="left"
    )
    table["status"] = table["status"].fillna("low_coverage").mask(table.pop("duplicate_of").notna(), "duplicate")
    write_result(table, output, "outcome", settings)
