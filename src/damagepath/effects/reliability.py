"""How much of the oligos' measured differences in damage is real, and how much is the noise of their reads."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.cohort.exposure import weighted_residuals

WANTED_RELIABILITY = 0.8
# Real differences count as shown if their variance is this many standard errors above 0.
_SHOWN = 3.0


@dataclass(frozen=True)
class Variances:
    """Of a count in one read: between oligos, with its standard error, and between the reads of an oligo."""

    between: float
    error: float
    within: float

    @classmethod
    def of(
        cls, reads: np.ndarray, sums: np.ndarray, squares: np.ndarray, regressors: np.ndarray | None = None
    ) -> "Variances":
        """From each oligo's number of reads, of which it needs two, and the sums of their counts and squared counts.

        The reads show their own variance, so errors that cluster in reads need no assumption.
        """
        means = sums / reads
        within = (squares - sums * means) / (reads - 1)
        regressors = np.empty((len(reads), 0)) if regressors is None else regressors
        weights = np.minimum(reads, np.median(reads)) ** 2.0
        residuals = weighted_residuals(means, regressors, weights)
        excess = residuals**2 * len(reads) / max(len(reads) - regressors.shape[1] - 1, 1) - within / reads
        between = np.average(excess, weights=weights)
        error = np.linalg.norm(weights * (excess - between)) / weights.sum()
        return cls(float(between), float(error), float(np.average(within, weights=weights)))

    @property
    def shown(self) -> bool:
        return self.between > _SHOWN * self.error

    def reliability(self, reads: np.ndarray) -> float:
        between = max(self.between, 0)
        return between / (between + self.within * np.mean(1 / reads)) if between else 0.0

    def reads_needed(self) -> float:
        """NaN where no real difference is shown, since no depth may be enough."""
        odds = WANTED_RELIABILITY / (1 - WANTED_RELIABILITY)
        return np.ceil(odds * self.within / self.between) if self.shown else np.nan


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
