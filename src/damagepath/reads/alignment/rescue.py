"""minimap2 as the last resort. Its chains follow long gaps, and our seeds do not."""

import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mappy
import numpy as np

from damagepath.designs.fasta import write_fasta
from damagepath.reads.bases import Packed

_LETTERS = bytes.maketrans(bytes(range(5)), b"ACGTN")
_PROPOSALS = 5
_SHORTEST_SEED = 11
# mappy proposes no design whose seeds cover fewer bases of the read.
LOWEST_CHAIN = 25


class Rescue:
    """An index with short seeds, built on first use. Threads may share one."""

    def __init__(self, targets: Packed, long_seed: int) -> None:
        """Its seeds are no shorter than our `long_seed`, so that ours show when it can have nothing to propose."""
        self._k = max(long_seed, _SHORTEST_SEED)
        self._targets, self._lock, self._local = targets, threading.Lock(), threading.local()
        self._index: Any = None

    def propose(self, reads: list[str]) -> np.ndarray:
        """A row of targets for each read, padded with -1."""
        proposals = np.full((len(reads), _PROPOSALS), -1)
        if reads:
            self._prepare()
        for row, read in zip(proposals, reads, strict=True):
            hits = self._index.map(read, buf=self._local.buffer)
            targets = [2 * int(hit.ctg) + (hit.strand < 0) for hit in hits][:_PROPOSALS]
            row[: len(targets)] = targets
        return proposals

    def _designs(self) -> Iterator[str]:
        """Spelt from the packed bases, since a million strings would take as much memory again."""
        bases, starts = self._targets
        for start, stop in zip(starts[:-1:2].tolist(), starts[1::2].tolist(), strict=True):
            yield bases[start:stop].tobytes().translate(_LETTERS).decode()

    def _prepare(self) -> None:
        with self._lock:
            if self._index is None:
                with tempfile.TemporaryDirectory() as scratch:
                    fasta = Path(scratch) / "designs.fasta"
                    write_fasta(range(len(self._targets.starts) // 2), self._designs(), fasta)
                    self._index = mappy.Aligner(
                        str(fasta), preset="sr", k=self._k, w=5, min_chain_score=LOWEST_CHAIN, n_threads=1
                    )
                if not self._index:
                    raise RuntimeError("mappy could not index the designs")
        if not hasattr(self._local, "buffer"):
            self._local.buffer = mappy.ThreadBuffer()
