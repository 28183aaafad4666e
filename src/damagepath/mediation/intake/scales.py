"""Mediators on another scale, for tables with wild or skewed values."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from damagepath.errors import DamagepathError, listed
from damagepath.mediation.blocks import column_blocks


def normal_scores(values: np.ndarray) -> np.ndarray:
    """By column. Gaps stay gaps."""
    ranks = pd.DataFrame(values).rank().to_numpy()
    return ndtri((ranks - 0.5) / np.maximum(np.isfinite(ranks).sum(axis=0), 1))


def transform(mediators: np.ndarray, names: list[str], how: str) -> str:
    """In place. Returns a note."""
    if how == "log" and len(bad := np.flatnonzero(np.fmin.reduce(mediators) <= 0)):
        raise DamagepathError(
            f"The mediators {listed((repr(names[k]) for k in bad), 3)} have values of 0 or less, which have no "
            "logarithm. Give --transform normal-scores instead."
        )
    for block in column_blocks(*mediators.shape):
        mediators[:, block] = np.log(mediators[:, block]) if how == "log" else normal_scores(mediators[:, block])
    return f"Alpha and beta are for the mediators' {'natural logarithms' if how == 'log' else 'normal scores'}."
