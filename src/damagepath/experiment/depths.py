"""The reads of each design in each library."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damagepath.files.tables import read_metadata, read_table


def depth_matrix(table: pd.DataFrame, libraries: Sequence[str], oligos: Sequence[str]) -> np.ndarray:
    """The sums of a table's `reads`, with a row for each of the `libraries` and a column for each of the `oligos`."""
    row, column = places_among(table["library"], libraries), places_among(table["oligo"], oligos)
    known = (row >= 0) & (column >= 0)
    sums = np.bincount((row * len(oligos) + column)[known], table["reads"][known], len(libraries) * len(oligos))
    return sums.astype(np.int64).reshape(len(libraries), len(oligos))


def places_among(values: pd.Series, names: Sequence[str]) -> np.ndarray:
    """-1 for a value that is none of the names. Each is looked up once, however often it comes."""
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return pd.Index(names).get_indexer(distinct)[codes]


def count_fragments(paths: Sequence[str]) -> pd.DataFrame:
    """The `reads` of each `library` and `oligo` that has fragments."""
    tables = [read_table(path, ["oligo"]).assign(library=read_metadata(path)["library"]) for path in paths]
    fragments = pd.concat(tables) if tables else pd.DataFrame(columns=["library", "oligo"])
    return fragments.groupby(["library", "oligo"]).size().reset_index(name="reads")
