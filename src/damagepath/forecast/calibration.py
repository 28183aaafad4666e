"""Rates that a profile of the simulated reads would find again.

An alignment takes errors that lie close together for fewer, or for others, so the reads need somewhat more.
"""

import numpy as np

from damagepath.consensus.edits import BASE, distances
from damagepath.forecast.copying import Copied
from damagepath.reads.alignment.calls import HIT, LENGTH, TYPE, call_errors
from damagepath.reads.alignment.hits import ASSIGNED, DISTANCE, END, LAST, NO_MATCH, STATUS, TARGET
from damagepath.reads.bases import PADDING, Packed
from damagepath.sites.counts import GROUPS

# The usual size of a correction. One that the trial measures less surely than this is shrunk.
_USUAL = 0.1


def corrections(copied: Copied, designs: Packed, design: np.ndarray, wanted: np.ndarray, most: float) -> np.ndarray:
    """Factors that bring the reads to the `wanted` rates of the `GROUPS`. A share `most` of edits is too many."""
    reads, lengths = Packed(copied.letters, copied.starts), np.diff(designs.starts)[design]
    hits = np.zeros((len(design), LAST + 1), np.int64)
    hits[:, DISTANCE], hits[:, TARGET] = distances(reads, designs, design), 2 * design
    hits[:, END], hits[:, LAST] = np.diff(reads.starts), lengths
    hits[:, STATUS] = np.where(counts := hits[:, DISTANCE] <= most * lengths, ASSIGNED, NO_MATCH)
    # The aligner expects each design's other strand after it, which may be empty here.
    targets = Packed(_codes(designs.bases), np.repeat(designs.starts, 2)[1:])
    errors, factors = call_errors(Packed(_codes(reads.bases), reads.starts), hits, targets).errors, []
    for kinds, rate in zip(GROUPS.values(), wanted, strict=True):
        own = errors[np.isin(errors[:, TYPE], kinds)]
        in_read = np.bincount(own[:, HIT], own[:, LENGTH])
        trust = 1 / (1 + (in_read @ in_read) / max(in_read.sum(), 1) ** 2 / _USUAL**2)
        factors.append((rate * lengths[counts].sum() / in_read.sum()) ** trust if len(own) and rate > 0 else 1.0)
    return np.clip(factors, 2 / 3, 3 / 2)


def _codes(letters: np.ndarray) -> np.ndarray:
    return np.append(BASE[letters], np.zeros(PADDING, np.uint8))
