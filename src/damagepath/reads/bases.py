"""Sequences as arrays of small integers, which is how the kernels take them."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from damagepath.compiled import kernel

N = 4
# Bases are read a word at a time, so every array of them ends in this many spare bytes.
PADDING = 16
_COMPLEMENT = str.maketrans("ACGTURYKMBVDH", "TGCAAYRMKVBHD")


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
    bases = np.zeros(starts[-1] - starts[0] + PADDING, np.uint8)
    _encode(np.frombuffer(memoryview(text or b"").toreadonly(), np.uint8)[starts[0] : starts[-1]], bases)
    return Packed(bases, starts - starts[0])


@kernel
def _encode(letters: np.ndarray, bases: np.ndarray) -> None:
    for k in range(len(letters)):
        letter = np.uint8(letters[k] & 0xDF)  # upper case
        code = np.uint8((letter >> 1 ^ letter >> 2) & 3)  # 0 to 3 for A, C, G and T, and 3 for U
        known = (letter == 65) | (letter == 67) | (letter == 71) | (letter == 84) | (letter == 85)
        bases[k] = code if known else N


def reverse_complement(sequence: str) -> str:
    return sequence.translate(_COMPLEMENT)[::-1]
