"""The designs' shares of a pool, and the molecules that each then gets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from damagepath.stats.mixtures import PoissonMixture

# Under this, the effective number hardly falls further, since it counts only the designs that have a molecule.
_FEWEST_EFFECTIVE = 2.0


@dataclass(frozen=True)
class Shares:
    """With a mean of 1, and without the noise of the library's own molecules and reads."""

    # Each design's reads, as so many independent ones would have been counted.
    counts: np.ndarray

    @classmethod
    def of(cls, reads: np.ndarray, molecules: float) -> "Shares":
        typical = reads @ reads / reads.sum()
        return cls(reads / (1 + typical / molecules))

    @cached_property
    def law(self) -> PoissonMixture:
        fitted = PoissonMixture.of(self.counts)
        return PoissonMixture(fitted.rates / (fitted.rates @ fitted.weights), fitted.weights)

    def of_own_designs(self, rng: np.random.Generator) -> np.ndarray:
        values, index = np.unique(self.counts, return_inverse=True)
        below = PoissonMixture(self.law.rates * self.counts.mean(), self.law.weights).posterior(values).cumsum(axis=1)
        # Each row is shifted by its number, so that one search serves them all.
        found = np.searchsorted((below + np.arange(len(values))[:, None]).ravel(), index + rng.random(len(index)))
        return self.law.rates[found % below.shape[1]]

    def of_new_designs(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Evenly spread over the law, in random order."""
        places = np.searchsorted(self.law.weights.cumsum(), (rng.permutation(count) + 0.5) / count)
        return self.law.rates.take(places, mode="clip")

    def mean_molecules(self, effective: float) -> float:
        """Over all designs, the absent ones too. Two reads share a molecule by the present share over this."""
        mean = wanted = max(effective, _FEWEST_EFFECTIVE)
        for _ in range(50):
            mean = wanted * float(self.law.weights @ -np.expm1(-mean * self.law.rates))
        return mean * effective / wanted
