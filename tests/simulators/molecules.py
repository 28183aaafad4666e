"""Reads that are copies of a known number of molecules."""

from dataclasses import dataclass

import numpy as np

from damagepath.designs.contexts import BASES


@dataclass(frozen=True)
class Copying:
    """Rates are for deletions, substitutions and insertions, per base."""

    molecules: int
    reads: int = 60
    synthesis: tuple[float, float, float] = (0.005, 0.004, 0.001)
    sequencer: tuple[float, float, float] = (0.0001, 0.003, 0.00005)
    # Standard deviations on the log scale: of each site's rates, of each molecule's, and of its amplification.
    hot_spots: float = 1.2
    clustering: float = 0.5
    amplification: float = 0.5


def copied_reads(designs: list[str], given: Copying, seed: int) -> tuple[list[str], float]:
    """The reads, and the effective number of molecules: one over the chance that two reads share theirs."""
    rng, reads, same = np.random.default_rng([seed, 5]), [], []

    def factors(spread: float, *shape: int) -> np.ndarray:
        return rng.lognormal(-(spread**2) / 2, spread, shape)

    for design in designs:
        rates = np.array(given.synthesis) * factors(given.hot_spots, len(design), 3)
        weights = factors(given.amplification, given.molecules)
        weights /= weights.sum()
        for copies in filter(None, rng.multinomial(given.reads, weights)):
            molecule = _damaged(design, rates * factors(given.clustering), rng)
            reads += [_damaged(molecule, np.array([given.sequencer]), rng) for _ in range(copies)]
        same.append(weights @ weights)
    return [reads[k] for k in rng.permutation(len(reads))], float(1 / np.mean(same))


def _damaged(sequence: str, rates: np.ndarray, rng: np.random.Generator) -> str:
    kinds, bases = (rng.random((len(sequence), 1)) > rates.cumsum(axis=1)).sum(axis=1), list(sequence)
    for k in np.flatnonzero(kinds < 3).tolist():
        other = BASES[(BASES.index(bases[k]) + rng.integers(1, 4)) % 4]
        bases[k] = ("", other, bases[k] + BASES[rng.integers(4)])[kinds[k]]
    return "".join(bases)
