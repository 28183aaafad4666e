"""The split of the baseline reads: half A measures the mediators, and half B the baseline outcome."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from damagepath.files.tables import read_table, write_table
from damagepath.settings.stages import SeedSettings


def write_split(alignments: str, output: str, settings: SeedSettings) -> None:
    write_table(split_reads(read_assigned(alignments), settings.seed), output, "split", settings)


def read_split(path: str) -> pd.DataFrame:
    return read_table(path, read_dictionary=["oligo", "half"])


def read_assigned(alignments: str) -> pd.DataFrame:
    table = read_table(alignments, ["read", "oligo", "distance"], read_dictionary=["oligo"])
    return table.dropna().astype({"distance": int})


def read_pooled(alignments: Sequence[str], first_reads: Sequence[int]) -> pd.DataFrame:
    """The assigned reads of replicates, numbered on from one to the next."""
    tables = zip(map(read_assigned, alignments), first_reads, strict=True)
    return pd.concat([table.assign(read=table["read"] + first) for table, first in tables], ignore_index=True)


def split_reads(assigned: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Deal each oligo's reads, in random order, to the halves in turn."""
    rng = np.random.default_rng([seed, 7])
    oligo = pd.factorize(assigned["oligo"])[0]
    shuffled = rng.permutation(len(oligo))
    turn = np.empty(len(oligo), dtype=int)
    turn[shuffled[np.argsort(oligo[shuffled], kind="stable")]] = np.arange(len(oligo))
    first = rng.integers(2, size=oligo.max(initial=0) + 1)
    return assigned.assign(half=pd.Categorical.from_codes((turn + first[oligo]) % 2, ["A", "B"]))
