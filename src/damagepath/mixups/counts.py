"""The read counts of an experiment, and how far apart its libraries are."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

# More designs than this would slow the comparison of all pairs, and hardly sharpen it.
_MOST_DESIGNS, _MOST_CELLS = 30_000, 4_000_000


@dataclass(frozen=True)
class Counts:
    # With `library`, `time`, `role` and `condition`; and a row of `reads` for each, in the order of the design file.
    libraries: pd.DataFrame
    reads: np.ndarray
    gc: np.ndarray

    @property
    def names(self) -> list[str]:
        return self.libraries["library"].tolist()

    @cached_property
    def groups(self) -> np.ndarray:
        """A number that replicates share."""
        return self.libraries.groupby(["condition", "time", "role"], sort=False).ngroup().to_numpy()

    def where(self, kept: np.ndarray) -> "Counts":
        return Counts(self.libraries[kept].reset_index(drop=True), self.reads[kept], self.gc)

    def thinned(self) -> "Counts":
        """Evenly spaced designs, of those that have reads."""
        seen = np.flatnonzero(self.reads.any(axis=0))
        seen = seen[:: len(seen) // min(_MOST_DESIGNS, _MOST_CELLS // len(self.reads)) + 1]
        return Counts(self.libraries, self.reads[:, seen], self.gc[seen])

    @cached_property
    def totals(self) -> np.ndarray:
        return np.maximum(self.reads.sum(axis=1, keepdims=True), 1).astype(float)

    @cached_property
    def shares(self) -> np.ndarray:
        return self.reads / self.totals


def squared_distances(rows: np.ndarray) -> np.ndarray:
    products = rows @ rows.T
    return np.maximum(np.add.outer(products.diagonal(), products.diagonal()) - 2 * products, 0)
