"""Assign a batch of reads and call their errors."""

import copy
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mappy
import numpy as np
import pandas as pd
import pyarrow as pa
import yaml
from rapidfuzz.distance import Levenshtein

from damagepath.bundle import RESOURCES
from damagepath.designs.fasta import write_fasta
from damagepath.reads.alignment.assignment import (
    ASSIGNED,
    DISTANCE,
    END,
    NO_MATCH,
    START,
    STATUS,
    TARGET,
    TOO_SHORT,
    UNMERGED,
    assign,
)
from damagepath.reads.alignment.calls import call_errors
from damagepath.reads.alignment.pool import index_pool
from damagepath.reads.bases import Packed, pack, reverse_complement
from damagepath.reads.layout.flanks import Flanks, build_flanks

_MAPPY_PROPOSALS = 5
# Another kit's adapter is in use if it brings this share of a library's reads nearer their designs.
_KIT_SHARE = 0.02


@dataclass(frozen=True)
class Aligned:
    """The arrays of `assignment.assign` and `calls.call_errors`."""

    hits: np.ndarray
    calls: np.ndarray


class Aligner:
    """An index of the designs. Threads may share one."""

    def __init__(self, designs: pd.DataFrame, settings: Mapping[str, Any]) -> None:
        distinct = designs[designs["duplicate_of"].isna()]
        self.names: list[str] = list(distinct["oligo"])
        self.sequences: list[str] = list(distinct["sequence"])
        self.lengths = distinct["length"].to_numpy()
        self._pool = index_pool(self.sequences, settings["max_distance"])
        self._primers = settings["left_primer"].upper(), settings["right_primer"].upper()
        usual, *self._other_kits = yaml.safe_load((RESOURCES / "adapters.yaml").read_text()).values()
        self._adapters = [adapter.upper() for adapter in settings["adapters"]] + usual
        self._flanks = self._flanks_for(self._adapters)
        # The sequencer's read length, if it cuts inserts short; otherwise 0.
        self.cut_at = 0
        self._mappy = _Mappy(self.sequences)

    def calibrated(self, sample: pa.Array) -> "Aligner":
        """A copy for one library, with the adapter kit and read length that a sample of it shows."""
        aligner, reads = copy.copy(self), pack(sample)
        hits, adapters = self._assign(reads, self._flanks), self._adapters
        for kit in self._other_kits:
            other = self._assign(reads, self._flanks_for(adapters + kit, check_pool=False))
            if np.mean((other[:, STATUS] == ASSIGNED) & (other[:, DISTANCE] < hits[:, DISTANCE])) > _KIT_SHARE:
                hits, adapters = other, adapters + kit
                aligner._flanks = self._flanks_for(adapters)
        aligner.cut_at = self._cutting_length(sample, np.diff(reads.starts), hits)
        return aligner

    def align(self, sequences: pa.Array) -> Aligned:
        reads = pack(sequences)
        hits, lengths = self._assign(reads, self._flanks), np.diff(reads.starts)
        self._rescue(sequences, hits)
        if self.cut_at:
            hits[self._ends_early(hits, lengths, self.cut_at), STATUS] = TOO_SHORT
        if sequences.null_count:
            hits[sequences.is_null().to_numpy(zero_copy_only=False), STATUS] = UNMERGED
        return Aligned(hits, call_errors(reads, hits, Packed(self._pool.bases, self._pool.starts)))

    def _flanks_for(self, adapters: list[str], check_pool: bool = True) -> Flanks:
        return build_flanks(adapters, *self._primers, self._pool if check_pool else None)

    def _assign(self, reads: Packed, flanks: Flanks) -> np.ndarray:
        return assign(reads, self._pool, flanks, np.empty((len(reads.starts) - 1, 0), np.int64))

    def _rescue(self, sequences: pa.Array, hits: np.ndarray) -> None:
        """Try the designs that mappy proposes for unmatched reads. Its chains follow long gaps; our seeds do not."""
        size = hits[:, END] - hits[:, START]
        reach = (self._pool.shortest - self._pool.widest_limit, self._pool.longest + self._pool.widest_limit)
        lost = np.flatnonzero((hits[:, STATUS] == NO_MATCH) & (reach[0] <= size) & (size <= reach[1]))
        proposals = np.full((len(lost), _MAPPY_PROPOSALS), -1)
        for row, sequence in zip(proposals, sequences.take(lost).to_pylist(), strict=True):
            targets = self._mappy.propose(sequence)[:_MAPPY_PROPOSALS]
            row[: len(targets)] = targets
        if (found := proposals[:, 0] >= 0).any():
            hits[lost[found]] = assign(pack(sequences.take(lost[found])), self._pool, self._flanks, proposals[found])

    def _ends_early(self, hits: np.ndarray, lengths: np.ndarray, read_length: int) -> np.ndarray:
        """Reads of full length that end inside what may be their design."""
        shorter = hits[:, END] - hits[:, START] < self.lengths[hits[:, TARGET] >> 1]
        return (hits[:, STATUS] == ASSIGNED) & (lengths >= read_length) & (hits[:, END] == lengths) & shorter

    def _cutting_length(self, sample: pa.Array, lengths: np.ndarray, hits: np.ndarray) -> int:
        """The longest read length, if such reads mostly lack just the end of their designs."""
        suspects = np.flatnonzero(self._ends_early(hits, lengths, lengths.max()))
        cut = 0
        for hit, read in zip(hits[suspects], sample.take(suspects).to_pylist(), strict=True):
            design = self.sequences[hit[TARGET] >> 1]
            design = reverse_complement(design) if hit[TARGET] & 1 else design
            cut += Levenshtein.distance(read[hit[START] :], design[: len(read) - hit[START]]) < hit[DISTANCE]
        return int(lengths.max()) if cut > max(len(suspects) / 2, 5) else 0


class _Mappy:
    """minimap2 with short seeds, whose index is built on first use."""

    def __init__(self, designs: list[str]) -> None:
        self._designs, self._lock, self._local = designs, threading.Lock(), threading.local()
        self._index: Any = None

    def propose(self, read: str) -> list[int]:
        with self._lock:
            if self._index is None:
                with tempfile.TemporaryDirectory() as scratch:
                    fasta = Path(scratch) / "designs.fasta"
                    write_fasta(range(len(self._designs)), self._designs, fasta)
                    self._index = mappy.Aligner(str(fasta), preset="sr", k=11, w=5, n_threads=1)
                if not self._index:
                    raise RuntimeError("mappy could not index the designs")
        if not hasattr(self._local, "buffer"):
            self._local.buffer = mappy.ThreadBuffer()
        return [2 * int(hit.ctg) + (hit.strand < 0) for hit in self._index.map(read, buf=self._local.buffer)]
