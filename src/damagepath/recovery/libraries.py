"""What comes back of each distinct design in one library, at its own depth and at lower ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from damagepath.consensus.clusters import MOST_READS
from damagepath.consensus.stage import DEPTHS, usable_by_reads
from damagepath.experiment.depths import places_among
from damagepath.files.schemas import RATES
from damagepath.files.tables import read_metadata, read_table

NO_READ, FEW_READS, IN_MOLECULES = "no_read", "few_reads", "molecules"
# With enough reads, errors that fall independently spoil under this share of the consensuses.
_SELDOM = 0.01


@dataclass(frozen=True)
class Recovered:
    reads: np.ndarray
    # Whether each has so few reads, at one end at least, that more could mend it.
    thin: np.ndarray
    # From the consensus to the design; NaN without a read, and from counts.
    distance: np.ndarray
    # Rising to the library's own; and a row for each, with every design's chance of being usable.
    depths: np.ndarray
    usable: np.ndarray
    # The same chance for a design with 0, 1, ... reads.
    by_reads: np.ndarray
    # The reads from which a wrong consensus is the molecules' doing.
    enough: int
    # Whether the input shows only a part of what could go wrong.
    upper_bound: bool

    @classmethod
    def of_counts(cls, reads: np.ndarray) -> "Recovered":
        depths = np.append(DEPTHS[0.9 * reads.mean() > DEPTHS], reads.mean())
        present = 1 - (1 - depths[:, None] / (reads.mean() or 1)) ** reads
        by_reads = np.arange(MOST_READS + 1).clip(0, 1)
        return cls(reads, reads == 0, np.full(len(reads), np.nan), depths, present, by_reads, 1, True)

    @classmethod
    def of_reads(
        cls, consensus: str, thinned: str, corrects: int, error_rate: float, lengths: pd.Series
    ) -> "Recovered":
        whole = read_table(consensus, ["oligo", "reads", "distance", "covering"])
        fewer = read_table(thinned, read_dictionary=["oligo"])
        reads, distance = whole["reads"].to_numpy(), whole["distance"].to_numpy(float, na_value=np.nan)
        depths, level = np.unique(fewer["depth"], return_inverse=True)
        usable = np.zeros((len(depths) + 1, len(whole)), np.float32)
        usable[level, places_among(fewer["oligo"], whole["oligo"])] = fewer["distance"] <= corrects
        usable[-1] = distance <= corrects
        by_reads = usable_by_reads(
            pd.concat(each[["reads", "distance"]] for each in (whole, fewer) if len(each)), corrects
        )
        facts, enough = read_metadata(consensus), _enough_reads(error_rate, lengths.mean())
        usable[:, lengths > facts["longest"]] = 1  # nothing is known against them
        thin = (reads < enough) | (whole["covering"] < min(enough, MOST_READS))
        depths = np.append(depths, reads.mean())
        return cls(reads, thin.to_numpy(), distance, depths, usable, by_reads, enough, not facts["spanned"])

    def causes(self) -> np.ndarray:
        """Why each design is lost; None for a usable one."""
        cases = [self.usable[-1] > 0, self.reads == 0, self.thin]
        return np.select(cases, np.array([None, NO_READ, FEW_READS]), IN_MOLECULES)

    def unsteady(self) -> np.ndarray:
        """Each design's chance of faring otherwise with about half of the reads."""
        half = np.abs(self.depths[:-1] - self.depths[-1] / 2).argmin() if len(self.depths) > 1 else None
        return self.usable[-1] if half is None else np.abs(self.usable[-1] - self.usable[half])


def _enough_reads(error_rate: float, length: float) -> int:
    reads = np.arange(3, MOST_READS + 1)
    # A tie counts as lost, and the errors at a place seldom agree with each other.
    spoilt = length * bdtrc((reads - 1) // 2, reads, error_rate / 2) > _SELDOM
    return int(reads[spoilt].max(initial=3)) + 1


def error_rate_of(library: pd.Series) -> float:
    """Of a row of the accounting table."""
    return float(library[RATES].astype(float).sum())
