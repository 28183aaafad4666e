"""Wide tables, a block of columns at a time, so that no step needs a second copy of the whole."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

_BLOCK_VALUES = 500_000
_NARROWEST = 16


def column_blocks(rows: int, columns: int) -> Iterator[slice]:
    width = max(_BLOCK_VALUES // rows, _NARROWEST)
    return (slice(first, min(first + width, columns)) for first in range(0, columns, width))


@dataclass(frozen=True)
class Standardised:
    """Columns that are brought to mean 0 and variance 1 as they are taken."""

    values: np.ndarray
    mean: np.ndarray
    scale: np.ndarray
    rows: np.ndarray | None = None

    @classmethod
    def of(cls, values: np.ndarray) -> "Standardised":
        scale = np.ones(values.shape[1])
        for block in column_blocks(*values.shape):
            scale[block] = values[:, block].std(axis=0)
        return cls(values, values.mean(axis=0), np.where(scale > 0, scale, 1))

    @property
    def count(self) -> int:
        return self.values.shape[1]

    def subset(self, rows: np.ndarray) -> "Standardised":
        return replace(self, rows=rows)

    def take(self, columns: np.ndarray | slice | list[int]) -> np.ndarray:
        taken = self.values[:, columns] - self.mean[columns]
        taken /= self.scale[columns]
        return taken if self.rows is None else taken[self.rows]

    def blocks(self, columns: np.ndarray | None = None) -> Iterator[tuple[slice, np.ndarray]]:
        """Each block of the `columns`, or of all, with its place among them."""
        for block in column_blocks(len(self.values), self.count if columns is None else len(columns)):
            yield block, self.take(block if columns is None else columns[block])
