"""The reads that say nothing of a base, from a library's `unknown` table."""

from collections.abc import Callable, Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def count_unknown(
    unknown: Iterable[pa.RecordBatch],
    rows_of: Callable[[np.ndarray], np.ndarray],
    design: np.ndarray,
    starts: np.ndarray,
) -> np.ndarray:
    """Two rows over the designs' bases: the reads that can show no error at each, and those that can show only indels.

    `rows_of` turns read indices into rows of `design`, and into -1 for reads that do not count.
    """
    steps = np.zeros((2, starts[-1] + 1), np.int32)
    for batch in unknown:
        row = rows_of(batch["read"].to_numpy())
        batch, origin = batch.filter(row >= 0), starts[design[row[row >= 0]]]
        blank = (
            pc.is_in(batch["kind"], pa.array(["blank", "hides_substitutions"]))
            .to_numpy(zero_copy_only=False)
            .astype(int)
        )
        np.add.at(steps, (blank, origin + batch["start"].to_numpy()), 1)
        np.add.at(steps, (blank, origin + batch["end"].to_numpy()), -1)
    return steps.cumsum(axis=1, dtype=np.int32)[:, :-1]
