"""Error rates in each library of a condition, and how the exposure goes with them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.experiment.exposure import Predictors, weighted_residuals
from damagepath.storage.tubes import Measured, own_variances

ALL_ERRORS, FRAGMENTS = "errors", "fragments"
# With fewer events than this in a library, its rate is too far from normal for a slope.
_FEWEST_EVENTS = 20


@dataclass(frozen=True)
class Measures:
    """Events and opportunities for them, with an axis each for the libraries, the oligos and the `names`."""

    names: Sequence[str]
    events: np.ndarray
    at_risk: np.ndarray


@dataclass(frozen=True)
class Rates:
    names: list[str]
    # Whether each measure has enough events in every library.
    enough: np.ndarray
    logs: Measured
    # The exposure's effect on the rate: as a share of it, and as an amount.
    relative: Measured
    absolute: Measured


def all_errors(by_type: Measures) -> Measures:
    """The sum of the types' rates. A masked base hides a substitution but not an indel, so their sites differ."""
    read = by_type.at_risk.max(axis=2, keepdims=True)
    events = (by_type.events * read / np.maximum(by_type.at_risk, 1e-9)).sum(axis=2, keepdims=True)
    return Measures([ALL_ERRORS], events, read)


def measure_rates(
    libraries: pd.DataFrame, measures: Iterable[Measures], reads: np.ndarray, predictors: Predictors
) -> Rates:
    """`reads` has a row for each of the `libraries`, over the whole pool."""
    # Each oligo weighs the same in every library, so a change in who is read cannot pass for a change in damage.
    weights = np.where(reads.all(axis=0), 1 / (1 / np.maximum(reads, 1)).sum(axis=0), 0)
    weights = np.minimum(weights, np.quantile(weights[weights > 0], 0.9) if weights.any() else 0)
    free = weighted_residuals(predictors.exposure, predictors.basis(), weights)
    names: list[str] = []
    enough, parts = [], []
    for each in measures:
        names += each.names
        enough += list((each.events.sum(axis=1)[libraries["role"] != "control"] >= _FEWEST_EVENTS).all(axis=0))
        parts.append(_per_library(each, reads, weights, free))
    logs, relative, absolute = (Measured(libraries, *part) for part in np.concatenate(parts, axis=-1))
    return Rates(names, np.array(enough), logs, relative, absolute)


@np.errstate(divide="ignore", invalid="ignore")
def _per_library(measures: Measures, reads: np.ndarray, weights: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The log rate, the exposure's relative effect and its absolute one; each as values and as variances."""
    size = measures.at_risk.sum(axis=0) / np.maximum(reads.sum(axis=0), 1)[:, None]
    weight = weights[:, None] * size * measures.at_risk.all(axis=0)
    weight /= weight.sum(axis=0)
    own = measures.events / np.maximum(measures.at_risk, 1e-9)
    rates = np.einsum("im,lim->lm", weight, own)
    centred = x[:, None] - x @ weight
    lever = weight * centred / (weight * centred**2).sum(axis=0)
    slopes = np.einsum("im,lim->lm", lever, own)
    deviations, scale = own - rates[:, None], np.where(rates > 0, rates, np.inf)[:, None]
    residuals = lever * (deviations - centred * slopes[:, None])
    return np.array(
        [
            [np.log(rates), own_variances(weight * deviations / scale)],
            [slopes / rates, own_variances(residuals / scale)],
            [slopes, own_variances(residuals)],
        ]
    )
