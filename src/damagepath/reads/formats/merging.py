"""One sequence from each overlapping pair."""

import numpy as np
import pyarrow as pa

from damagepath.compiled import inner, kernel
from damagepath.reads.bases import N, Packed, pack
from damagepath.reads.formats.files import Record

_SHORTEST_OVERLAP = 12
# An overlap scores its length less this for each mismatch, and must reach the shortest overlap's score.
_MISMATCH_COST = 5


def merge_pairs(first: list[Record], second: list[Record]) -> pa.Array:
    """The fragment behind each pair, without read-through; null where the mates do not overlap."""
    packed = [(pack([record.sequence for record in side]), _qualities(side)) for side in (first, second)]
    letters, starts = _merge(*packed[0], *packed[1])
    merged = pa.py_buffer(np.packbits(np.diff(starts) > 0, bitorder="little"))
    return pa.Array.from_buffers(pa.string(), len(first), [merged, pa.py_buffer(starts), pa.py_buffer(letters)])


def _qualities(records: list[Record]) -> np.ndarray:
    return np.frombuffer("".join(record.qualities or "I" * len(record) for record in records).encode(), np.uint8)


@kernel
def _merge(
    first: Packed, first_quality: np.ndarray, second: Packed, second_quality: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where the mates disagree the better quality wins, and at equal quality the base is N."""
    alphabet = np.array([65, 67, 71, 84, 78], np.uint8)
    letters = np.empty(len(first.bases) + len(second.bases), np.uint8)
    starts = np.zeros(len(first.starts), np.int32)
    for pair in range(len(starts) - 1):
        one = first.bases[first.starts[pair] : first.starts[pair + 1]]
        other = second.bases[second.starts[pair] : second.starts[pair + 1]]
        size = _fragment_length(one, other)
        for i in range(size):
            j = size - 1 - i
            base = one[i] if i < len(one) else N
            if j < len(other) and other[j] != N and base != 3 - other[j]:
                lead = np.int64(-1)
                if base != N:
                    lead = np.int64(first_quality[first.starts[pair] + i]) - np.int64(
                        second_quality[second.starts[pair] + j]
                    )
                base = base if lead > 0 else N if lead == 0 else 3 - other[j]
            letters[starts[pair] + i] = alphabet[base]
        starts[pair + 1] = starts[pair] + size
    return letters[: starts[-1]], starts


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
