"""The designs that a caller gives to be scored or simulated, in whatever form."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from damagepath.designs.contexts import MIXED_BASES
from damagepath.designs.files import named_sequences
from damagepath.designs.table import read_checked
from damagepath.errors import DamagepathError, UsageError, listed
from damagepath.limits import LONGEST_DESIGN, SHORTEST_DESIGN
from damagepath.settings.stages import DesignSettings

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


def checked_designs(given: pd.Series, settings: DesignSettings, mixed: bool = False) -> tuple[list[str], list[str]]:
    """The names and sequences, which may have `mixed` bases. They lose the primers that the run removed."""
    if given.empty:
        raise DamagepathError("No designs are given. Give at least one sequence.")
    names, sequences = list(map(str, given.index)), [str(sequence).upper() for sequence in given]
    left, right = settings.left_primer.upper(), settings.right_primer.upper()
    if left or right:
        sequences = [sequence.removeprefix(left).removesuffix(right) for sequence in sequences]
    design = re.compile(f"[ACGT{''.join(MIXED_BASES) * mixed}]{{{SHORTEST_DESIGN},{LONGEST_DESIGN}}}")
    if bad := [name for name, sequence in zip(names, sequences, strict=True) if not design.fullmatch(sequence)]:
        raise DamagepathError(
            f"Designs must have {SHORTEST_DESIGN} to {LONGEST_DESIGN:,} bases of A, C, G and T, unlike "
            f"{listed(bad)}. Correct or remove them."
        )
    return names, sequences


def _is_path(text: str) -> bool:
    return "." in text or os.sep in text or (len(text) < 100 and Path(text).is_file())
