"""The share of designs that would come back, for any number of molecules and any depth."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.special import gammaln, xlogy

from damagepath.consensus.clusters import MOST_READS
from damagepath.consensus.edits import distances
from damagepath.consensus.polishing import Channel
from damagepath.consensus.reconstruction import reconstruct
from damagepath.forecast.model import LibraryModel
from damagepath.forecast.shares import Shares
from damagepath.reads.bases import Packed

# A design is decoded with so many molecules and reads, and all other cases lie between these.
_MOLECULES, _READS = np.array([1, 2, 3, 5, 9, 20, 400]), np.array([1, 2, 3, 4, 6, 10, 18, MOST_READS])
# The designs that are tried: fewer where they have many bases or errors, since those take longer.
_TRIALS, _TRIAL_BASES, _TRIAL_ERRORS = (40, 400), 60_000, 600
_DRAWS = 4000


@dataclass(frozen=True)
class Outlook:
    # The chance that a design is usable, by its molecules in rows and its reads, both from 0.
    chances: np.ndarray
    shares: Shares

    @classmethod
    def of(cls, model: LibraryModel, channel: Channel, corrects: int, seed: int) -> "Outlook":
        rng, length = np.random.default_rng([seed, 23]), model.pool["length"].mean()
        trials = min(_TRIAL_BASES / length, _TRIAL_ERRORS / max(model.library["mean_distance"], 1e-9), len(model.pool))
        sequences = model.pool["sequence"].sample(int(np.clip(trials, *_TRIALS)), replace=True, random_state=rng)
        templates, designs = model.templates(sequences.tolist()), np.arange(len(sequences))
        design, whole = np.repeat(designs, MOST_READS), model.whole_reads_only()
        found: list[float] = []
        lengths, lots = np.diff(templates.letters.starts), rng.random(len(design))
        for molecules in _MOLECULES:
            copied = whole.copies(templates, design, design * _MOLECULES[-1] + (lots * molecules).astype(int), rng)
            for reads in _READS:
                if reads == MOST_READS and molecules <= 2:  # the slowest cases, in which more reads change nothing
                    found.append(found[-1])
                    continue
                counts = np.full(len(designs), reads)
                consensus = reconstruct(
                    Packed(copied.letters, copied.starts), designs * MOST_READS, counts, lengths, channel
                )
                found.append(np.mean(distances(consensus, templates.letters, designs) <= corrects))
        between = RegularGridInterpolator(
            (np.log(_MOLECULES), np.log(_READS)), np.reshape(found, (len(_MOLECULES), -1))
        )
        grid = np.meshgrid(*(np.log(np.arange(1, each[-1] + 1)) for each in (_MOLECULES, _READS)), indexing="ij")
        return cls(np.pad(between(tuple(grid)), ((1, 0), (1, 0))), model.shares)

    def at(self, molecules: float, depths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The usable and the missing share at each depth, with so many effective molecules."""
        rng, mean = np.random.default_rng(0), self.shares.mean_molecules(molecules)
        made, times = np.unique(rng.poisson(mean * self.shares.of_new_designs(_DRAWS, rng)), return_counts=True)
        expected, reads = np.multiply.outer(depths, made / mean)[..., None], np.arange(MOST_READS + 1)
        law = np.exp(xlogy(reads, expected) - expected - gammaln(reads + 1))
        law[..., -1] += 1 - law.sum(axis=-1)
        usable = (law * self.chances.take(made, axis=0, mode="clip")).sum(axis=-1)
        return usable @ times / _DRAWS, law[..., 0] @ times / _DRAWS
