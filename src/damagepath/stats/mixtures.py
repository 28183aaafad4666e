"""The law of the rates behind Poisson counts, without a model of its shape."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax, xlogy

_NODES, _STEPS = 100, 200


@dataclass(frozen=True)
class PoissonMixture:
    rates: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, counts: np.ndarray) -> "PoissonMixture":
        """By EM from an even start, which stays smooth where the counts say little. They need not be whole."""
        mean = max(counts.mean(), 1e-9)
        rates = np.geomspace(min(mean, 10) / 2000, max(counts.max(), mean), _NODES)
        values, times = np.unique(counts, return_counts=True)
        weights = np.full(_NODES, 1 / _NODES)
        likelihood = cls(rates, weights).posterior(values)
        for _ in range(_STEPS):
            weights = weights * ((times / (likelihood @ weights)) @ likelihood) / len(counts)
        return cls(rates, weights)

    def posterior(self, counts: np.ndarray) -> np.ndarray:
        """A row for each count, with the chance of each rate."""
        return softmax(xlogy(counts[:, None], self.rates) - self.rates + np.log(self.weights + 1e-300), axis=1)
