"""How alike two reads of a design are because they may be copies of one molecule."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaln, xlogy

# Reads of one molecule still differ, so no design's reads are taken as more alike than this.
_MOST_ALIKE = 0.9
_EM_STEPS = 300
_LONGEST_DISTANCE = 60


@dataclass(frozen=True)
class Copies:
    """Of one library, or of pooled replicates. Where no copies were shown, reads count as independent."""

    # For each design, the chance that two of its reads come from one molecule.
    same: np.ndarray
    # The shares of the indels, the substitutions and the whole distance that are the molecules', not the sequencer's.
    indels: float = 1.0
    substitutions: float = 1.0
    distance: float = 1.0
    # The standard error of the logarithm of `same`.
    error: float = 0.0

    @classmethod
    def of(cls, libraries: pd.DataFrame, depths: np.ndarray) -> "Copies":
        """From rows of the accounting table, and a row of each design's reads for each of them."""
        shown = libraries["molecules"].notna().to_numpy()
        if not shown.any():
            return cls(np.zeros(depths.shape[1]))
        rows, own, total = libraries[shown], depths[shown].astype(float), depths.sum(axis=0).astype(float)
        at, slope, molecules = (rows[[name]].to_numpy() for name in ("molecules_depth", "molecules_slope", "molecules"))
        same = np.minimum((np.maximum(own, 1) / at) ** -slope / molecules, 1)
        # Replicates have molecules of their own, so only pairs of reads within one can be copies.
        same = (same * own * (own - 1)).sum(axis=0) / np.maximum(total * (total - 1), 1)
        indels, substitutions = rows["molecular_indels"].mean(), rows["molecular_substitutions"].mean()
        rates = rows["deletion_rate"].mean() + rows["insertion_rate"].mean(), rows["substitution_rate"].mean()
        error = np.log(rows["molecules_high"] / rows["molecules"]).mean() / 2
        return cls(same, indels, substitutions, float(np.average([indels, substitutions], weights=rates)), error)

    def correlation(self, molecular: float) -> np.ndarray:
        """Of a measure whose variance among a design's reads is `molecular` by this share."""
        return np.minimum(self.same * molecular, _MOST_ALIKE)

    def low_quality_correlation(self, histogram: np.ndarray, allowed: int) -> np.ndarray:
        """Of whether a read is past the `allowed` distance. `histogram` has the reads at each distance."""
        return self.correlation(_molecular_variance(histogram, allowed, self.distance) if self.same.any() else 0.0)


def effective_reads(reads: np.ndarray, correlation: np.ndarray | float) -> np.ndarray:
    """As many independent reads as would measure a design equally well."""
    return reads / (1 + np.maximum(reads - 1, 0) * correlation)


def _molecular_variance(histogram: np.ndarray, allowed: int, molecular: float) -> float:
    """A read's distance is its molecule's, whose law EM finds, plus a Poisson number of the sequencer's errors."""
    size = max(_LONGEST_DISTANCE, 2 * allowed)
    observed = np.bincount(np.minimum(np.arange(len(histogram)), size - 1), histogram, size) / histogram.sum()
    mean, added = (1 - molecular) * observed @ np.arange(size), np.arange(size) - np.arange(size)[:, None]
    # From the molecule's distance, in rows, to the read's.
    chance = np.where(added < 0, 0, np.exp(xlogy(added.clip(0), mean) - mean - gammaln(added.clip(0) + 1)))
    chance[:, -1] += 1 - chance.sum(axis=1)
    law = np.full(size, 1 / size)
    for _ in range(_EM_STEPS):
        law *= chance @ (observed / np.maximum(law @ chance, 1e-300))
    past = chance[:, allowed + 1 :].sum(axis=1)
    share = law @ past
    return float((law @ past**2 - share**2) / max(share * (1 - share), 1e-12))
