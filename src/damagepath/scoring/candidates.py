"""The designs that a caller gives to `Scorer`, in whatever form."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from damagepath.designs.files import named_sequences
from damagepath.designs.table import read_checked
from damagepath.errors import UsageError

Designs: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Iterable[str] | Mapping[str, str]


def named(designs: Designs) -> pd.Series:
    """The sequences, with their names as the index."""
    if isinstance(designs, os.PathLike) or (isinstance(designs, str) and _is_path(designs)):
        return read_checked(Path(designs), "", "")[0].set_index("oligo")["sequence"]
    if isinstance(designs, pd.DataFrame):
        return named_sequences(designs)
    if isinstance(designs, pd.Series):
        return designs
    if isinstance(designs, Mapping):
        return pd.Series(list(designs.values()), list(map(str, designs)), object)
    if isinstance(designs, bytes) or not isinstance(designs, Iterable):
        raise UsageError(
            f"Designs cannot be given as {type(designs).__name__}. Give a sequence, a list or mapping of them, a "
            "DataFrame, or the path of a design file."
        )
    sequences = [designs] if isinstance(designs, str) else list(designs)
    return pd.Series(sequences, range(1, len(sequences) + 1), object)


def _is_path(text: str) -> bool:
    return "." in text or os.sep in text or (len(text) < 100 and Path(text).is_file())
