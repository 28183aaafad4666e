"""Base qualities in Illumina's old encoding, Phred+64, brought to today's Phred+33."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from damagepath.errors import DamagepathError
from damagepath.reads.formats.batches import Reads

_SHIFT = 31
# Solexa's scale reached down to -5. Read as Phred+33, the best bases of such a file would have 57 to 73.
_LOWEST, _BEST = ord(";"), range(ord("Z"), ord("j") + 1)


class QualityScale:
    """Of one file, as its first reads show it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_old: bool | None = None

    def converted(self, batches: Iterator[Reads]) -> Iterator[Reads]:
        for reads in batches:
            yield replace(reads, qualities=self.convert(reads.qualities))

    def convert(self, qualities: pa.Array) -> pa.Array:
        if self.is_old is False or qualities.null_count == len(qualities):
            return qualities
        valid, offsets, text = qualities.buffers()
        bounds, letters = np.frombuffer(offsets, np.int32)[qualities.offset :], np.frombuffer(text, np.uint8)
        if not len(used := letters[bounds[0] : bounds[len(qualities)]]):
            return qualities
        if self.is_old is None:
            self.is_old = bool(used.min() >= _LOWEST and used.max() in _BEST)
        if not self.is_old:
            return qualities
        if used.min() < _LOWEST:
            raise DamagepathError(
                f"{self._path}: the first reads have Phred+64 qualities, and later ones Phred+33. Give the two runs "
                "as files of their own."
            )
        shifted = pa.py_buffer(np.maximum(letters, ord("@")) - np.uint8(_SHIFT))
        return pa.Array.from_buffers(pa.string(), len(qualities), [valid, offsets, shifted], offset=qualities.offset)
