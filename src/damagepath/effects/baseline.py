"""The baseline's reads by oligo, and how much each error type weighs in making a read one of low quality."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from damagepath.experiment.exposure import weighted_residuals


@dataclass(frozen=True)
class ReadErrors:
    """A library's assigned reads."""

    design: np.ndarray
    low_quality: np.ndarray
    # A row for each error type and a column for each read.
    errors: np.ndarray
    # For each type, the errors without which their read would not be of low quality.
    pivotal: np.ndarray

    def weights(self) -> np.ndarray:
        """The slope of the low-quality share's logit in the log of each type's rate, by Russo's formula."""
        share = (self.low_quality.sum() + 0.5) / (len(self.design) + 1)
        return self.pivotal / (max(len(self.design), 1) * share * (1 - share))

    @classmethod
    def pooled(cls, parts: Sequence["ReadErrors"]) -> "ReadErrors":
        design, low, errors = (
            np.hstack([getattr(part, name) for part in parts]) for name in ("design", "low_quality", "errors")
        )
        return cls(design, low, errors, np.sum([part.pivotal for part in parts], axis=0))

    def by_design(self, values: np.ndarray) -> np.ndarray:
        return np.transpose([np.bincount(self.design, row) for row in values])


@dataclass(frozen=True)
class Baseline:
    """All baseline reads of each oligo past QC."""

    reads: np.ndarray
    low_quality: np.ndarray
    # Errors per read, with a column for each type.
    rates: np.ndarray
    # Each type's weight at baseline, and once the pool has aged, on the same scale.
    weights: np.ndarray
    aged_weights: np.ndarray
    # Of two reads' being of low quality, as copies of few molecules; and the standard error of its logarithm.
    correlation: np.ndarray | float = 0.0
    correlation_error: float = 0.0

    @classmethod
    def of(
        cls, start: ReadErrors, aged: ReadErrors, regressors: np.ndarray, correlation: np.ndarray | float = 0.0
    ) -> "Baseline":
        """Ageing changes the types' weights, and an exposure may move other types than oligos otherwise differ in."""
        reads, low = np.bincount(start.design), np.bincount(start.design, start.low_quality)
        rates, precision = start.by_design(start.errors) / reads[:, None], np.minimum(reads, np.median(reads)) ** 2.0
        shared_noise = start.by_design(start.errors * start.low_quality) - rates * low[:, None]
        shared_noise *= np.reshape(1 + reads * correlation / (1 - correlation), (-1, 1))
        products = weighted_residuals(low / reads, regressors, precision)[:, None] * (rates - rates.mean(axis=0))
        covariance = precision @ (products - shared_noise / np.maximum(reads * (reads - 1), 1)[:, None])
        # How far each type's log rate goes with an oligo's true low-quality share.
        usual = np.maximum(covariance, 0) / np.maximum(rates.mean(axis=0), 1e-12)
        now, later = start.weights(), aged.weights()
        return cls(
            reads, low, rates, now, later * (usual @ now) / (usual @ later) if usual @ later > 0 else now, correlation
        )
