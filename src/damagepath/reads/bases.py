"""Sequences as arrays of small integers, which is how the kernels take them."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

N = 4
_CODES = np.full(256, N, dtype=np.uint8)
_CODES[list(b"ACGTUacgtu")] = [0, 1, 2, 3, 3] * 2
_CODE_TABLE = _CODES.tobytes()
_COMPLEMENT = str.maketrans("ACGT", "TGCA")


class Packed(NamedTuple):
    """Sequences end to end, with A, C, G, T as 0 to 3 and anything else as `N`."""

    bases: np.ndarray
    starts: np.ndarray


def pack(sequences: pa.Array | list[str]) -> Packed:
    """A missing sequence becomes an empty one."""
    if isinstance(sequences, list):
        sequences = pa.array(sequences, pa.string())
    _, offsets, text = sequences.buffers()
    starts = np.frombuffer(offsets, np.int32)[sequences.offset :][: len(sequences) + 1].astype(np.int64)
    codes = bytearray(memoryview(text or b"")[starts[0] : starts[-1]]).translate(_CODE_TABLE)
    return Packed(np.frombuffer(codes, np.uint8), starts - starts[0])


def reverse_complement(sequence: str) -> str:
    return sequence.translate(_COMPLEMENT)[::-1]
