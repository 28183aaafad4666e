"""The files of a pool, and what their code needs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.errors import DamagepathError, UsageError, listed, suggestion
from damagepath.settings.stages import RecoverySettings

READABLE, MARGINAL, UNREADABLE = "readable", "marginal", "unreadable"
# A plainer decoder, which must also find its own clusters, may lose this much again of what we lose.
_OTHER_DECODER = 0.4
_ONE_SIDED_95 = 1.645


@dataclass(frozen=True)
class Code:
    # For each row of the design table: its file's place among the `files`, and its own among the distinct designs.
    file: np.ndarray
    distinct: np.ndarray
    files: pd.Index
    # For each file; NaN if it is not given.
    needed: np.ndarray
    corrects: int

    @classmethod
    def of(cls, designs: pd.DataFrame, settings: RecoverySettings, source: str) -> "Code":
        """`source` names the design file."""
        file, files = pd.factorize(_file_names(designs, settings.file, source))
        first = designs["duplicate_of"].fillna(designs["oligo"])
        distinct = pd.Index(designs["oligo"][designs["duplicate_of"].isna()]).get_indexer(first)
        sizes, given = np.bincount(file), settings.needed or np.nan
        needed = np.ceil(np.round(given * sizes, 6)) if given <= 1 else np.full(len(sizes), float(given))
        if (small := needed > sizes).any():
            has = listed(
                f"{f'file {files[k]}' if files[k] else 'the pool'} has {sizes[k]:,}" for k in small.nonzero()[0]
            )
            raise UsageError(
                f"{source}: the code is said to need {given:,.0f} designs, but {has}. Correct `--needed`, or give it "
                "as a share, such as 0.9."
            )
        return cls(file, distinct, files, needed, settings.corrects)

    def by_file(self, values: np.ndarray) -> np.ndarray:
        """The sums of a value that each distinct design has."""
        return np.bincount(self.file, values[self.distinct], len(self.files))


def _file_names(designs: pd.DataFrame, column: str, source: str) -> pd.Series:
    if not column and "file" not in designs:
        return pd.Series("", designs.index)
    if (column := column or "file") not in designs:
        own = designs.columns[designs.columns.get_loc("duplicate_of") + 1 :]
        mend = suggestion(column, own) if len(own) else "Give a sheet with the columns name, sequence and that one."
        raise UsageError(f"{source}: there is no column '{column}' for `recovery.file`. {mend}")
    names = designs[column].convert_dtypes().astype("string").fillna("").str.strip()
    if (names == "").any():
        raise DamagepathError(
            f"{source}: the column '{column}' names no file for {listed(designs['oligo'][names == ''])}. Fill it in."
        )
    return names.astype(str)


def after_another_decoder(usable: np.ndarray, designs: np.ndarray | float) -> np.ndarray:
    return usable - _OTHER_DECODER * usable * (1 - usable / designs)


def luck_of_the_draw(unsteady: np.ndarray) -> np.ndarray:
    """From the designs that half of the reads would gain or lose, each taken as the toss of a coin."""
    return _ONE_SIDED_95 * np.sqrt(unsteady / 4)


def verdicts(usable: np.ndarray, designs: np.ndarray, needed: np.ndarray, luck: np.ndarray) -> np.ndarray:
    sure = [np.isnan(needed), after_another_decoder(usable, designs) - luck >= needed, usable + luck < needed]
    return np.select(sure, np.array([None, READABLE, UNREADABLE]), MARGINAL)
