"""Long reads that hold several inserts, cut into a piece for each."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.stride_tricks import sliding_window_view

from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.reads.alignment.evidence import SURE, own_bases
from damagepath.reads.alignment.placement import place
from damagepath.reads.bases import PADDING, Packed, pack

# A read under so many times the shortest design has no room for a second insert.
_ROOM_FOR_TWO = 1.7
_NARROWEST_WINDOW = 48
# Two inserts overlap by under this share of either. The halves of a chimera imply inserts that overlap fully.
_MOST_OVERLAP = 0.25
_LOWEST_SCORE = 24


@dataclass(frozen=True)
class Pieces:
    sequences: pa.Array
    qualities: pa.Array
    # The row of each one's read, and where in that it begins.
    record: np.ndarray
    start: np.ndarray

    @classmethod
    def whole(cls, sequences: pa.Array, qualities: pa.Array) -> "Pieces":
        return cls(sequences, qualities, np.arange(len(sequences)), np.zeros(len(sequences), int))


def split_joined(index: DesignIndex, sequences: pa.Array, qualities: pa.Array) -> Pieces:
    """Reads are cut midway between their inserts, so each piece keeps its primers."""
    record, begin, end = _inserts(index, sequences)
    later = np.flatnonzero(record[1:] == record[:-1]) + 1
    if len(later) == 0:
        return Pieces.whole(sequences, qualities)
    starts = np.append(np.zeros(len(sequences), int), (end[later - 1] + begin[later]) // 2)
    record = np.append(np.arange(len(sequences)), record[later])
    order = np.lexsort((starts, record))
    record, starts = record[order], starts[order]
    return Pieces(_cut(sequences, record, starts), _cut(qualities, record, starts), record, starts)


def _inserts(index: DesignIndex, sequences: pa.Array) -> np.ndarray:
    """Rows of the read, and where a design would begin and end in it, in order.

    Designs are placed in windows of about their own length, so that a chain cannot leap between two copies of one.
    """
    pool, width = index.pool, max(index.pool.shortest, _NARROWEST_WINDOW)
    lengths = pc.binary_length(sequences).fill_null(0).to_numpy()
    step = min(width // 2, width - pool.shortest // 2)
    count = np.where(lengths >= max(_ROOM_FOR_TWO * pool.shortest, width), -((width - lengths) // step) + 1, 0)
    if not count.any():
        return np.empty((3, 0), int)
    reads, record = pack(sequences), np.repeat(np.arange(len(lengths)), count)
    offset = np.minimum(step * (np.arange(len(record)) - (count.cumsum() - count)[record]), lengths[record] - width)
    windows = sliding_window_view(reads.bases, width)[reads.starts[record] + offset]
    placed = place(
        Packed(np.append(windows, np.zeros(PADDING, np.uint8)), np.arange(len(record) + 1) * width), pool, False
    )
    length, evidence = index.lengths[placed.target >> 1], index.evidence
    own = np.minimum(own_bases(pool, evidence, placed.target.clip(0), placed.first, placed.last), placed.score)
    sure = (placed.target >= 0) & (placed.score >= np.minimum(_LOWEST_SCORE, length * 2 // 3))
    sure &= own * evidence.bits_per_base >= evidence.choice + SURE + np.log2(lengths[record])
    # An end is implied best by the window that reaches nearest to it.
    begin, end = offset + placed.start - placed.first, offset + placed.end + length - placed.last
    found: list[list[int]] = []
    columns = (record, begin, end, placed.first, length - placed.last)
    for read, first, last, before, after in np.array(columns)[:, sure][
        :, np.lexsort((begin[sure], record[sure]))
    ].T.tolist():
        if not found or found[-1][0] != read or found[-1][2] - first < _MOST_OVERLAP * (last - first):
            found.append([read, first, last, before, after])
        else:
            insert = found[-1]
            insert[1], insert[3] = (first, before) if before < insert[3] else (insert[1], insert[3])
            insert[2], insert[4] = (last, after) if after < insert[4] else (insert[2], insert[4])
    record, begin, end, before, after = np.array(found, dtype=int).reshape(-1, 5).T
    # Less than half of a design may be a repeat, or a part of the vector that a design has too.
    return np.array([record, begin, end])[:, 2 * (before + after) < end - begin]


def _cut(texts: pa.Array, record: np.ndarray, starts: np.ndarray) -> pa.Array:
    _, offsets, letters = texts.buffers()
    bounds = np.frombuffer(offsets, np.int32)[texts.offset :][: len(texts) + 1]
    cuts = np.append(np.clip(bounds[record] + starts, bounds[record], bounds[record + 1]), bounds[-1]).astype(np.int32)
    valid = np.packbits(texts.is_valid().to_numpy(zero_copy_only=False)[record], bitorder="little")
    return pa.Array.from_buffers(pa.string(), len(record), [pa.py_buffer(valid), pa.py_buffer(cuts), letters])
