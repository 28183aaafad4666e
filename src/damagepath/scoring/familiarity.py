"""Whether a design is like those that a model learnt from."""

from dataclasses import dataclass

import numpy as np

from damagepath.scoring.features import DesignFeatures

# Each measure may take this share of the known designs for strange, on each side that it judges.
_TAIL = 0.002
_SLACK, _LENGTH_SLACK = 0.05, 0.1


@dataclass(frozen=True)
class Familiarity:
    centre: np.ndarray
    whitening: np.ndarray
    # How unexpected each base is at each place near the ends.
    surprise: np.ndarray
    lowest: np.ndarray
    highest: np.ndarray

    @classmethod
    def of(cls, known: DesignFeatures) -> "Familiarity":
        count, centre = len(known.lengths), known.contexts.mean(axis=0)
        # Contexts overlap, so some combinations never vary; the ridge also steadies a small pool's covariance.
        ridge = (0.02 + len(centre) / count) / len(centre) / known.lengths.mean()
        sizes, directions = np.linalg.eigh((known.contexts - centre).T @ (known.contexts - centre) / count)
        shares = ((known.ends[:, :, None] == np.arange(4)).sum(axis=0) + 0.25) / (count + 1)
        unbounded = cls(centre, directions / np.sqrt(sizes + ridge), -np.log(shares), np.empty(0), np.empty(0))
        measures = unbounded.measures(known)
        lowest, highest = np.quantile(measures, _TAIL, axis=0), np.quantile(measures, 1 - _TAIL, axis=0)
        # New designs lie a little further out than those that the bounds, covariance and shares were fitted to.
        slack = _SLACK * (highest - lowest)
        lowest, highest = lowest - slack, highest + slack
        lowest[:2], highest[0], highest[1] = 0, highest[0] * (1 + len(centre) / count), highest[1] + 1
        lowest[-1], highest[-1] = lowest[-1] * (1 - _LENGTH_SLACK), highest[-1] * (1 + _LENGTH_SLACK)
        return cls(centre, unbounded.whitening, unbounded.surprise, lowest - 1e-9, highest + 1e-9)

    def measures(self, designs: DesignFeatures) -> np.ndarray:
        distance = (((designs.contexts - self.centre) @ self.whitening) ** 2).sum(axis=1)
        ends = self.surprise[np.arange(len(self.surprise)), designs.ends].sum(axis=1)
        return np.column_stack([distance, ends, designs.summaries, designs.lengths])

    def strange(self, designs: DesignFeatures) -> np.ndarray:
        """For each design and each of `REASONS`, whether it lies outside what is known."""
        measures = self.measures(designs)
        return (measures < self.lowest) | (measures > self.highest)


REASONS = ("trinucleotides", "first or last bases", "GC content", "repeated bases", "longest homopolymer", "length")
