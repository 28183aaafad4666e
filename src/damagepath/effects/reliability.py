"""How much of the oligos' measured differences in damage is real, and how much is the noise of their reads."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.experiment.exposure import weighted_residuals
from damagepath.molecules.copies import effective_reads

WANTED_RELIABILITY = 0.8
# Real differences count as shown if their variance is this many standard errors above 0.
_SHOWN = 3.0


@dataclass(frozen=True)
class Variances:
    """Of a count in one read: between oligos, with its standard error; and between the reads of an oligo."""

    between: float
    error: float
    within: float
    # What an oligo's reads share because they are copies of few molecules. No depth averages it out.
    copied: float = 0.0

    @classmethod
    def of(
        cls,
        reads: np.ndarray,
        sums: np.ndarray,
        squares: np.ndarray,
        regressors: np.ndarray | None = None,
        correlation: np.ndarray | float = 0.0,
    ) -> "Variances":
        """From each oligo's number of reads, of which it needs two, and the sums of their counts and squared counts.

        The reads show their own variance, so errors that cluster in reads need no assumption. Copies of one molecule
        hide a part of it, by their `correlation`.
        """
        means = sums / reads
        within = (squares - sums * means) / (reads - 1)
        copied = within * correlation / (1 - correlation)
        regressors = np.empty((len(reads), 0)) if regressors is None else regressors
        worth = effective_reads(reads, correlation)
        weights = np.minimum(worth, np.median(worth)) ** 2.0
        residuals = weighted_residuals(means, regressors, weights)
        excess = residuals**2 * len(reads) / max(len(reads) - regressors.shape[1] - 1, 1) - within / reads - copied
        between = np.average(excess, weights=weights)
        error = np.linalg.norm(weights * (excess - between)) / weights.sum()
        return cls(
            float(between), float(error), *(float(np.average(part, weights=weights)) for part in (within, copied))
        )

    @property
    def shown(self) -> bool:
        return self.between > _SHOWN * self.error

    def reliability(self, reads: np.ndarray) -> float:
        between = max(self.between, 0)
        return between / (between + self.copied + self.within * np.mean(1 / reads)) if between else 0.0

    def reads_needed(self) -> float:
        """NaN where no depth may be enough: no real difference is shown, or the molecules are too few."""
        room = self.between * (1 - WANTED_RELIABILITY) / WANTED_RELIABILITY - self.copied
        return np.ceil(self.within / room) if self.shown and room > 0 else np.nan


def reliability_table(variances: dict[str, Variances], reads: np.ndarray) -> pd.DataFrame:
    """`reads` are each oligo's at baseline. The paper's mediators have half of them."""
    rows = [
        {
            "measure": name,
            "reads": np.median(reads),
            "reliability": each.reliability(reads / 2),
            "reliability_all_reads": each.reliability(reads),
            "reads_needed": 2 * each.reads_needed(),
        }
        for name, each in variances.items()
    ]
    return pd.DataFrame(rows)
