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
# Copying and searching are cheap for so many bytes at a time, since they fit the CPU's cache.
PIECE_BYTES = 1 << 16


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


@dataclass(frozen=True)
class _Lines:
    """Whole records of a fixed number of lines, cut up without a Python object for each."""

    text: np.ndarray
    starts: np.ndarray
    sizes: np.ndarray
    each: int

    @classmethod
    def of(cls, chunk: memoryview, each: int) -> "_Lines | None":
        text = np.frombuffer(chunk, np.uint8)
        found = [
            np.flatnonzero(text[k : k + PIECE_BYTES] == _NEWLINE) + k for k in range(0, len(text) + 1, PIECE_BYTES)
        ]
        ends = np.concatenate(found, dtype=np.int32)
        if len(ends) == 0 or len(ends) % each or ends[-1] != len(text) - 1 or text.max() > 127:
            return None
        starts = np.append(np.int32(0), ends[:-1] + 1)
        return cls(text, starts, ends - (text[ends - 1] == _RETURN) - starts, each)

    def begin_with(self, line: int, mark: str) -> np.ndarray:
        return self.text[self.starts[line :: self.each]] == ord(mark)

    def first_name(self) -> str:
        return self.text[1 : self.sizes[0]].tobytes().decode()

    def column(self, line: int) -> pa.Array:
        starts, sizes = self.starts[line :: self.each], self.sizes[line :: self.each]
        if sizes[0] and (sizes == sizes[0]).all():
            # Untrimmed reads have one length, and numpy copies such rows several times as fast.
            rows, bounds = sliding_window_view(self.text, sizes[0])[starts], np.arange(len(starts) + 1) * sizes[0]
            return pa.StringArray.from_buffers(len(starts), pa.py_buffer(bounds.astype(np.int32)), pa.py_buffer(rows))
        # Every other string of this array is wanted.
        offsets = np.column_stack([starts, starts + sizes]).reshape(-1)
        pieces = pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(self.text))
        return pieces.take(np.arange(0, len(offsets), 2))


def from_fastq(chunk: memoryview) -> Reads | None:
    """None if anything is amiss with the records."""
    if (lines := _Lines.of(chunk, 4)) is None:
        return None
    if not (lines.begin_with(0, "@") & lines.begin_with(2, "+") & (lines.sizes[1::4] == lines.sizes[3::4])).all():
        return None
    return Reads(lines.first_name(), _in_upper_case(lines.column(1)), lines.column(3))


def from_fasta(chunk: memoryview) -> Reads | None:
    """None unless each sequence is one line of letters."""
    if (lines := _Lines.of(chunk, 2)) is None or not lines.begin_with(0, ">").all():
        return None
    sequences = lines.column(1)
    if not pc.all(pc.ascii_is_alpha(sequences)).as_py():
        return None
    return Reads(lines.first_name(), _in_upper_case(sequences), pa.nulls(len(sequences), pa.string()))


def _in_upper_case(sequences: pa.Array) -> pa.Array:
    letters = np.frombuffer(sequences.buffers()[2], np.uint8)
    return pc.ascii_upper(sequences) if letters.max(initial=0) >= ord("a") else sequences
