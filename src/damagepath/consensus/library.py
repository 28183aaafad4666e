"""A library's designs as they come back, from all of its reads and from fewer."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from damagepath.consensus.clusters import Clusters
from damagepath.consensus.edits import as_sets, as_text, distances
from damagepath.consensus.polishing import Channel
from damagepath.consensus.reconstruction import reconstruct
from damagepath.designs.contexts import BASES
from damagepath.files.schemas import RATES
from damagepath.files.tables import read_batches, read_table
from damagepath.parallel import ordered_map
from damagepath.reads.bases import Packed

# The distance of a design without a read.
ABSENT = np.iinfo(np.int16).max
_BATCH, _ERRORS = 1000, 100_000
_LEAST_RATE = 1e-4


def learn_channel(counts: str, errors: str) -> Channel:
    """From a library's tables of those names."""
    rates = read_table(counts, RATES).iloc[0].fillna(0)
    changes = np.ones((len(BASES) + 1, len(BASES) + 1))
    if (batch := next(read_batches(errors, _ERRORS, ["ref", "alt"]), None)) is not None:
        seen = batch.to_pandas().fillna("").value_counts()
        places = {base: k for k, base in enumerate(BASES)} | {"": len(BASES)}
        for (ref, alt), count in seen.items():
            if ref in places and alt in places:
                changes[places[ref], places[alt]] += count
    return channel_of(rates.to_numpy(float), changes)


def channel_of(rates: np.ndarray, changes: np.ndarray) -> Channel:
    """`rates` are the deletions, substitutions and insertions per base.

    `changes` counts how each base, or none in the last row, was read as each, or as none.
    """
    deleted, changed, inserted = np.maximum(rates, _LEAST_RATE)
    others = changes[:4, :4] * (1 - np.eye(4))
    deleted = np.append(4 * deleted * changes[:4, 4] / changes[:4, 4].sum(), deleted)
    inserted = np.append(inserted * changes[4, :4] / changes[4, :4].sum(), inserted)
    # An unknown base of a read may be any, and one of the draft is each equally.
    read_as = np.full((5, 5), 0.25)
    read_as[:4, :4] = 4 * changed * others / others.sum()
    read_as[:4, :4] += np.diag(1 - read_as[:4, :4].sum(axis=1))
    read_as[:, 4] = 1
    return Channel(read_as * (1 - deleted)[:, None], deleted, inserted)


@dataclass(frozen=True)
class Decoder:
    clusters: Clusters
    channel: Channel
    # Without the ends that are never read. They only measure the consensus.
    designs: Packed
    threads: int = 1

    @classmethod
    def of(cls, clusters: Clusters, channel: Channel, sequences: pd.Series, threads: int = 1) -> "Decoder":
        designs = zip(sequences, *clusters.unread.tolist(), strict=True)
        return cls(clusters, channel, as_sets([each[head : len(each) - tail] for each, head, tail in designs]), threads)

    def read(self, counts: np.ndarray, spelt: bool = False) -> tuple[np.ndarray, list[str]]:
        """Each design's distance from the consensus of so many of its reads. If `spelt`, also each consensus."""
        rows, found, texts = np.flatnonzero(counts), np.full(len(counts), ABSENT, np.int16), []
        batches = [rows[first : first + _BATCH] for first in range(0, len(rows), _BATCH)]
        for batch, consensus in zip(
            batches, ordered_map(partial(self._consensus, counts), batches, self.threads), strict=True
        ):
            found[batch] = distances(consensus, self.designs, batch)
            texts += as_text(consensus) if spelt else []
        return found, texts

    def _consensus(self, counts: np.ndarray, rows: np.ndarray) -> Packed:
        lengths = self.designs.starts[rows + 1] - self.designs.starts[rows]
        return reconstruct(self.clusters.reads, self.clusters.starts[rows], counts[rows], lengths, self.channel)
