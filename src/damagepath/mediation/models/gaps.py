"""Missing values of mediators, filled in with what the exposure, covariates and hidden factors predict.

The outcome has no part in that. So a filled value adds no false evidence for a beta, and leaves alpha as the measured
rows give it. Only alpha's error must be widened, to that of those rows.
"""

from dataclasses import dataclass

import numpy as np

from damagepath.mediation.blocks import Standardised, column_blocks
from damagepath.mediation.models.alphas import ExposureModel
from damagepath.parallel import ordered_map

# Keeps the fit defined where a whole group has no value.
_RIDGE = 1e-3


@dataclass(frozen=True)
class Gaps:
    # Where values are missing, with eight rows to a byte.
    packed: np.ndarray

    @classmethod
    def closed_by_means(cls, values: np.ndarray) -> "Gaps":
        """Note the NaNs of `values`, and overwrite them."""
        packed = np.empty((-(-len(values) // 8), values.shape[1]), np.uint8)
        for block in column_blocks(*values.shape):
            absent = np.isnan(values[:, block])
            packed[:, block] = np.packbits(absent, axis=0)
            values[:, block][absent] = 0
            means = values[:, block].sum(axis=0) / np.maximum(len(values) - absent.sum(axis=0), 1)
            np.copyto(values[:, block], means, where=absent)
        return cls(packed)

    def counts(self) -> np.ndarray:
        ones = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).sum(axis=1, dtype=np.uint8)
        return ones[self.packed].sum(axis=0, dtype=int)

    def fill(self, mediators: Standardised, exposure: ExposureModel) -> np.ndarray:
        """Overwrite the gaps by least squares on the other rows. Returns the factor for each alpha's error."""
        x, values = exposure.free_exposure, mediators.values
        basis = np.column_stack([np.full(len(x), len(x) ** -0.5), exposure.basis, x / np.linalg.norm(x)])
        n, size = basis.shape
        widening, counts = np.ones(mediators.count), self.counts()

        def fill_alike(columns: np.ndarray) -> None:
            """Columns with equally many gaps."""
            rows = np.nonzero(np.unpackbits(self.packed[:, columns], axis=0, count=n).T)[1].reshape(len(columns), -1)
            values[rows, columns[:, None]] = mediators.mean[columns, None]
            lacking = basis[rows]
            gram = (1 + _RIDGE) * np.eye(size) - lacking.transpose(0, 2, 1) @ lacking
            sides = np.zeros((len(columns), size, 2))
            sides[:, :, 0], sides[:, -1, 1] = (values[:, columns] - mediators.mean[columns]).T @ basis, 1
            solved = np.linalg.solve(gram, sides)
            values[rows, columns[:, None]] += (lacking @ solved[:, :, :1])[:, :, 0]
            freedom = (1 - size / n) / max(1 - size / (n - rows.shape[1]), 0.05)
            widening[columns] = np.sqrt(freedom * solved[:, -1, 1] / gram[:, -1, -1]) * (1 + _RIDGE)

        groups = (np.flatnonzero(counts == count) for count in np.unique(counts[counts > 0]))
        blocks = (group[block] for group in groups for block in column_blocks(n, len(group)))
        list(ordered_map(fill_alike, blocks, mediators.threads))
        return widening
