"""`damagepath.Scorer`."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from damagepath.scoring.candidates import Designs
from damagepath.scoring.model import ScoreModel

__all__ = ["Scorer"]


class Scorer:
    """The expected errors and loss of new designs, learnt from the output folder of `damagepath run` or `profile`.

    Reads give the errors, and a run with follow-ups gives the loss. Make it once, which takes some seconds, and call
    `score` as often as needed. Print it for its skill in words.

    Args:
        folder: the `--out` of a finished run or profile.
        library: the library to learn the errors from; by default the baseline.
        condition: the series to learn the loss from; by default the first.

    Raises:
        DamagepathError: a ValueError that names the folder or design at fault.
    """

    def __init__(self, folder: str | Path, library: str | None = None, condition: str | None = None) -> None:
        self._model = ScoreModel(folder, library, condition)

    def score(self, designs: Designs) -> pd.DataFrame:
        """A row for each sequence, in order; docs/tables.md describes the columns.

        A mapping, a pandas Series or DataFrame, or the path of a design file gives the names. Other sequences are
        numbered from 1.
        """
        return self._model.score(designs)

    def choose(self, designs: Designs, slots: Iterable[object], by: str | None = None) -> pd.DataFrame:
        """The best candidate of each slot, with its scores and its expected gain over a choice at random.

        Args:
            designs: the candidates, as for `score`.
            slots: each candidate's slot, in the same order; or the name of that column of a DataFrame.
            by: "errors" or "loss". By default it is both together, or the one that sequence clearly predicts.
        """
        return self._model.choose(designs, slots, by)

    def sites(self, design: Designs) -> pd.DataFrame:
        """For each base of a design: its expected errors per read, which add up to the score, and its part in loss."""
        return self._model.sites(design)

    @property
    def skill(self) -> pd.DataFrame:
        """For each kind of error and for loss: the correlation on held-out designs, its ceiling and two rules."""
        return self._model.skill

    @property
    def motifs(self) -> pd.DataFrame:
        """The motifs that get designs lost, and where in a design they do so."""
        return self._model.motifs

    def __str__(self) -> str:
        return str(self._model)
