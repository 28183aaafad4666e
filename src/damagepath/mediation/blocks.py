"""Wide tables, a block of columns at a time, so that no step needs a second copy of the whole."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from damagepath.parallel import ordered_map

T = TypeVar("T")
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
    threads: int = 1

    @classmethod
    def of(cls, values: np.ndarray, threads: int = 1) -> "Standardised":
        def moments(block: slice) -> np.ndarray:
            return np.array([values[:, block].mean(axis=0), values[:, block].std(axis=0)])

        mean, scale = np.hstack([np.empty((2, 0)), *ordered_map(moments, column_blocks(*values.shape), threads)])
        return cls(values, mean, np.where(scale > 0, scale, 1), threads=threads)

    @property
    def count(self) -> int:
        return self.values.shape[1]

    def subset(self, rows: np.ndarray) -> "Standardised":
        return replace(self, rows=rows)

    def spread(self, most: int) -> np.ndarray:
        """At most so many columns, evenly spaced."""
        return np.unique(np.linspace(0, self.count - 1, min(self.count, most)).astype(int))

    def take(self, columns: np.ndarray | slice | list[int]) -> np.ndarray:
        taken = self.values[:, columns] - self.mean[columns]
        taken /= self.scale[columns]
        return taken if self.rows is None else taken[self.rows]

    def map(self, work: Callable[[slice, np.ndarray], T], columns: np.ndarray | None = None) -> Iterator[T]:
        """`work` on each block of the `columns`, or of all, with its place among them. Results come in order."""
        blocks = column_blocks(len(self.values), self.count if columns is None else len(columns))
        return ordered_map(
            lambda block: work(block, self.take(block if columns is None else columns[block])), blocks, self.threads
        )

    def pairs(self, work: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
        """An estimate and an error for every column."""
        estimates, errors = np.hstack([np.empty((2, 0)), *self.map(lambda _, block: np.array(work(block)))])
        return estimates, errors
