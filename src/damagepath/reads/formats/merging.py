"""One sequence from each overlapping pair."""

import numpy as np
import pyarrow as pa

from damagepath.compiled import inner, kernel
from damagepath.reads.bases import N, Packed, pack
from damagepath.reads.formats.batches import Reads, Record
from damagepath.reads.formats.phred import QualityScale

_SHORTEST_OVERLAP = 12
# An overlap scores its length less this for each mismatch, and must reach the shortest overlap's score.
_MISMATCH_COST = 5
_QUALITY_ZERO = ord("!")


def merge_pairs(first: list[Record], second: list[Record], scale: QualityScale) -> Reads:
    """The fragment behind each pair, without read-through; missing where the mates do not overlap."""
    packed = [(pack([record.sequence for record in side]), _qualities(side, scale)) for side in (first, second)]
    letters, qualities, starts = _merge(*packed[0], *packed[1])
    merged = pa.py_buffer(np.packbits(np.diff(starts) > 0, bitorder="little"))
    sequences, rated = (
        pa.Array.from_buffers(pa.string(), len(first), [merged, pa.py_buffer(starts), pa.py_buffer(text)])
        for text in (letters, qualities)
    )
    has_qualities = first[0].qualities is not None and second[0].qualities is not None
    return Reads(first[0].name, sequences, rated if has_qualities else pa.nulls(len(first), pa.string()))


def _qualities(records: list[Record], scale: QualityScale) -> np.ndarray:
    letters = "".join(record.qualities or "I" * len(record) for record in records)
    return np.frombuffer(scale.convert(pa.array([letters]))[0].as_py().encode(), np.uint8)


@kernel
def _merge(
    first: Packed, first_quality: np.ndarray, second: Packed, second_quality: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where the mates agree a base has the better quality. Elsewhere that one wins by its lead, and a tie is N."""
    alphabet = np.array([65, 67, 71, 84, 78], np.uint8)
    letters = np.empty(len(first.bases) + len(second.bases), np.uint8)
    qualities = np.empty_like(letters)
    starts = np.zeros(len(first.starts), np.int32)
    for pair in range(len(starts) - 1):
        one = first.bases[first.starts[pair] : first.starts[pair + 1]]
        other = second.bases[second.starts[pair] : second.starts[pair + 1]]
        size = _fragment_length(one, other)
        for i in range(size):
            j, base, quality = size - 1 - i, N, _QUALITY_ZERO
            if i < len(one) and one[i] != N:
                base, quality = one[i], int(first_quality[first.starts[pair] + i])
            if j < len(other) and other[j] != N:
                mate, mate_quality = 3 - other[j], int(second_quality[second.starts[pair] + j])
                if base == N or base == mate:  # noqa: SIM109 (numba has no tuples of mixed types)
                    base, quality = mate, max(quality, mate_quality)
                else:
                    base = base if quality > mate_quality else N if quality == mate_quality else mate
                    quality = _QUALITY_ZERO + max(quality, mate_quality) - min(quality, mate_quality)
            letters[starts[pair] + i], qualities[starts[pair] + i] = alphabet[base], quality
        starts[pair + 1] = starts[pair] + size
    return letters[: starts[-1]], qualities[: starts[-1]], starts


@inner
def _fragment_length(one: np.ndarray, other: np.ndarray) -> int:
    """The length under which the mates agree best, or 0."""
    best_score, best_size = _SHORTEST_OVERLAP - 1, 0
    for size in range(_SHORTEST_OVERLAP, len(one) + len(other) - _SHORTEST_OVERLAP + 1):
        low, high = max(size - len(other), 0), min(size, len(one))
        score = high - low
        for i in range(low, high):
            mate = other[size - 1 - i]
            score -= 1 if one[i] == N or mate == N else _MISMATCH_COST * (one[i] + mate != 3)
            if score <= best_score:
                break
        if score > best_score:
            best_score, best_size = score, size
    return best_size
