"""The error rates of a simulated pool, which all of its libraries share."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from damagepath.bundle import RESOURCES
from damagepath.designs.contexts import CONTEXTS, base_contexts, encode
from damagepath.designs.fasta import write_fasta
from damagepath.settings.stages import PoolSettings


def simulator_parameters() -> dict[str, Any]:
    return yaml.safe_load((RESOURCES / "simulator.yaml").read_text())


@dataclass(frozen=True)
class World:
    parameters: Mapping[str, Any]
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
        change = self.parameters["libraries"][library]
        deletions = 1 + (change["deletions"] - 1) * self.ageing
        substitutions = 1 + (change["substitutions"] - 1) * self.ageing
        substitution = self.parameters["substitution_rate"] * np.sqrt(self.quality) * substitutions
        return self.deletion * np.repeat(deletions, np.diff(self.starts)), substitution


def make_world(designs: list[str], seed: int, planted: bool) -> World:
    """Without `planted`, oligos differ in quality, but neither GC nor context changes any rate."""
    given, rng = simulator_parameters(), np.random.default_rng([seed, 1])
    (bases, starts), (contexts, _) = encode(designs), base_contexts(designs)
    lengths = np.diff(starts)

    def factors(spread: float) -> np.ndarray:
        return rng.lognormal(-(spread**2) / 2, spread, len(designs))

    abundance, quality, ageing = (factors(given[f"{name}_spread"]) for name in ("coverage", "quality", "ageing"))
    position = np.arange(len(bases)) - np.repeat(starts[:-1], lengths)
    profile = 1 + given["start_excess"] * np.exp(-position / 5)
    deletion = given["deletion_rate"] * profile / profile.mean() * np.repeat(quality, lengths)
    usual = deletion.copy()
    if planted:
        effect = given["planted"]
        gc = np.add.reduceat(((bases == 1) | (bases == 2)).astype(int), starts[:-1]) / lengths
        by_gc = effect["factor"] * np.exp(effect["slope"] * (gc - gc.mean()) / (gc.std() or 1))
        for context in effect["contexts"]:
            sites = contexts == CONTEXTS.index(context)
            deletion[sites] *= np.repeat(by_gc * factors(effect["spread"]), lengths)[sites]
    # What is planted adds single deletions only.
    run_start = given["run_start"] * usual / deletion
    deletion *= usual.mean() / deletion.mean()
    return World(given, seed, bases, starts, deletion, run_start, abundance, quality, ageing)


def planted_table() -> pd.DataFrame:
    effect = simulator_parameters()["planted"]
    mediators = [f"{context}_del" for context in effect["contexts"]]
    return pd.DataFrame({"mediator": mediators, "slope": effect["slope"], "factor": effect["factor"]})


def random_pool(count: int, seed: int, length: int | None = None) -> list[str]:
    shape = (count, length or simulator_parameters()["design_length"])
    letters = np.frombuffer(b"ACGT", np.uint8)[np.random.default_rng([seed, 0]).integers(4, size=shape)]
    return [row.tobytes().decode() for row in letters]


def write_random_pool(path: str, settings: PoolSettings) -> None:
    names = (f"simulated_{k:05d}" for k in range(settings.designs))
    write_fasta(names, random_pool(settings.designs, settings.seed), Path(path))
