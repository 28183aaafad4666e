"""The error rates of a simulated pool, which all of its libraries share."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from damagepath.designs.contexts import BASES, CONTEXTS, base_contexts, encode
from damagepath.designs.fasta import write_fasta
from damagepath.settings.stages import PoolSettings
from damagepath.simulate.parameters import Parameters, simulator_parameters


@dataclass(frozen=True)
class World:
    parameters: Parameters
    seed: int
    bases: np.ndarray
    starts: np.ndarray
    # The baseline deletion rate of each base.
    deletion: np.ndarray
    # The chance that a deletion at each base takes the next one too.
    run_start: np.ndarray
    # For each design.
    abundance: np.ndarray
    quality: np.ndarray
    ageing: np.ndarray

    def rates(self, library: str) -> tuple[np.ndarray, np.ndarray]:
        """The deletion rate of each base, and the substitution rate of each design."""
        change = self.parameters.libraries[library]
        deletions = 1 + (change.deletions - 1) * self.ageing
        substitutions = 1 + (change.substitutions - 1) * self.ageing
        substitution = self.parameters.substitution_rate * np.sqrt(self.quality) * substitutions
        return self.deletion * np.repeat(deletions, np.diff(self.starts)), substitution


def make_world(designs: list[str], seed: int, planted: bool, baseline: float = 0.0, ageing: float = 0.0) -> World:
    """Oligos differ in quality, but as it stands neither GC nor context changes any rate.

    `baseline` and `ageing` are slopes in standardised GC: of the log of every deletion rate, and of the log of the
    speed of ageing.
    """
    given, rng = simulator_parameters(), np.random.default_rng([seed, 1])
    (bases, starts), (contexts, _) = encode(designs), base_contexts(designs)
    lengths = np.diff(starts)

    def factors(spread: float) -> np.ndarray:
        return rng.lognormal(-(spread**2) / 2, spread, len(designs))

    abundance, quality, speed = map(factors, (given.coverage_spread, given.quality_spread, given.ageing_spread))
    gc = np.add.reduceat(((bases == 1) | (bases == 2)).astype(int), starts[:-1]) / lengths

    def by_gc(slope: float) -> np.ndarray:
        return np.exp(slope * (gc - gc.mean()) / (gc.std() or 1))

    position = np.arange(len(bases)) - np.repeat(starts[:-1], lengths)
    profile = 1 + given.start_excess * np.exp(-position / 5)
    deletion = given.deletion_rate * profile / profile.mean() * np.repeat(quality * by_gc(baseline), lengths)
    usual = deletion.copy()
    if planted:
        effect = given.planted
        raised = effect.factor * by_gc(effect.slope)
        for context in effect.contexts:
            sites = contexts == CONTEXTS.index(context)
            deletion[sites] *= np.repeat(raised * factors(effect.spread), lengths)[sites]
    # What is planted adds single deletions only.
    run_start = given.run_start * usual / deletion
    deletion *= usual.mean() / deletion.mean()
    return World(given, seed, bases, starts, deletion, run_start, abundance, quality, speed * by_gc(ageing))


def planted_table() -> pd.DataFrame:
    effect = simulator_parameters().planted
    mediators = [f"{context}_del" for context in effect.contexts]
    return pd.DataFrame({"mediator": mediators, "slope": effect.slope, "factor": effect.factor})


def random_pool(count: int, seed: int, length: int | None = None) -> list[str]:
    shape = (count, length or simulator_parameters().design_length)
    letters = np.frombuffer(BASES.encode(), np.uint8)[np.random.default_rng([seed, 0]).integers(4, size=shape)]
    return [row.tobytes().decode() for row in letters]


def write_random_pool(path: str, settings: PoolSettings) -> None:
    names = (f"simulated_{k:05d}" for k in range(settings.designs))
    write_fasta(names, random_pool(settings.designs, settings.seed), Path(path))
