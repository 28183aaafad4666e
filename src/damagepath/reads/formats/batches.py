"""Reads in batches of Arrow arrays, which is how they travel from a file to the aligner."""

from collections.abc import Sequence
from dataclasses import dataclass

import dnaio
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.stride_tricks import sliding_window_view

Record = dnaio.SequenceRecord
_NEWLINE, _RETURN = b"\n\r"


@dataclass(frozen=True)
class FailedRecord:
    """Stands for a read that failed the sequencer's quality control, so that its mate can be left out too."""

    name: str


@dataclass(frozen=True)
class Reads:
    first_name: str
    # A sequence is missing where a pair did not merge, and its qualities where the file has none.
    sequences: pa.Array
    qualities: pa.Array

    def __len__(self) -> int:
        return len(self.sequences)


def from_records(records: Sequence[Record]) -> Reads:
    sequences = pa.array([record.sequence for record in records], pa.string())
    qualities = pa.array([record.qualities for record in records], pa.string())
    return Reads(records[0].name, _in_upper_case(sequences), qualities)


def from_fastq(chunk: memoryview) -> Reads | None:
    """Whole FASTQ records, cut up without a Python object for each. None if anything is amiss with them."""
    text = np.frombuffer(chunk, np.uint8)
    ends = np.flatnonzero(text == _NEWLINE).astype(np.int32)
    if len(ends) == 0 or len(ends) % 4 or ends[-1] != len(text) - 1 or text.max() > 127:
        return None
    starts = np.append(np.int32(0), ends[:-1] + 1)
    ends -= text[ends - 1] == _RETURN
    sizes = ends - starts
    marked = (text[starts[::4]] == ord("@")).all() and (text[starts[2::4]] == ord("+")).all()
    if not marked or (sizes[1::4] != sizes[3::4]).any():
        return None
    # Every other string of this array is a line, and those between are line ends.
    offsets = np.column_stack([starts, ends]).reshape(-1)
    pieces = pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(chunk))
    if (size := sizes[1]) and (sizes[1::4] == size).all():
        # Untrimmed reads have one length, and numpy copies such rows several times as fast.
        rows, bounds = (
            sliding_window_view(text, size),
            pa.py_buffer(np.arange(len(ends) // 4 + 1, dtype=np.int32) * size),
        )
        sequences, qualities = (
            pa.StringArray.from_buffers(len(ends) // 4, bounds, pa.py_buffer(rows[starts[line::4]])) for line in (1, 3)
        )
    else:
        sequences, qualities = (pieces.take(np.arange(2 * line, len(offsets), 8)) for line in (1, 3))
    return Reads(pieces[0].as_py()[1:], _in_upper_case(sequences), qualities)


def _in_upper_case(sequences: pa.Array) -> pa.Array:
    letters = np.frombuffer(sequences.buffers()[2], np.uint8)
    return pc.ascii_upper(sequences) if letters.max(initial=0) >= ord("a") else sequences
