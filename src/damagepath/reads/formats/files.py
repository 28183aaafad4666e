"""Read files of any kind, told by their content: FASTQ and FASTA, plain or compressed, BAM and CRAM."""

import codecs
import io
import re
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any, Literal

import dnaio
from xopen import xopen

from damagepath.errors import DamagepathError
from damagepath.files.textfiles import check_readable
from damagepath.limits import LONGEST_READ
from damagepath.reads.formats.batches import (
    PIECE_BYTES,
    FailedRecord,
    Reads,
    Record,
    from_fasta,
    from_fastq,
    from_records,
)
from damagepath.reads.formats.duplex import may_be_dorados, parents_of, without_parents
from damagepath.reads.formats.mates import first_mates, is_interleaved
from damagepath.reads.formats.origin import Mates, Origin

BATCH = 20_000
_CHUNK_BYTES = 1 << 22
# The first so many records show whether a file holds mates.
_RECORDS_TRIED = 200
_SAM_HEADER = re.compile(rb"@(HD|SQ|RG|PG)\t[A-Za-z][A-Za-z0-9]:|@CO\t")
# A line of qualities may begin with @ too, but the line after the next is then a sequence.
_RECORD_START = re.compile(rb"\n@[^\n]*\n[^\n]*\n\+")
_ENDS_IN_EMPTY_READ = re.compile(rb"\n\r?\n\+[^\n]*\Z")


def holds_mates(path: Path) -> bool:
    """Whether each read of a FASTQ or FASTA file is followed by its mate. BAM and CRAM files say so themselves."""
    with _explained(path), _open(path, 0) as (form, stream):
        return form != "aligned" and is_interleaved(list(islice(_parse(form, stream), _RECORDS_TRIED)))


def read_sequences(path: Path, origin: Origin, threads: int = 0) -> Iterator[Reads]:
    """Batches of single reads or first mates. `threads` help to decompress."""
    interleaved, parents = holds_mates(path), _duplex_parents(path)
    with _explained(path), _open(path, threads) as (form, stream):
        if form != "aligned" and not interleaved and not parents:
            yield from _fastq_batches(path, stream) if form == "fastq" else _fasta_batches(stream)
            return
        records: Iterator[Record | FailedRecord]
        if form == "aligned":
            records = _alignment_records(path, origin, "first")
        else:
            records = first_mates(_parse(form, stream)) if interleaved else _parse(form, stream)
            records = without_parents(records, parents, origin)
        while batch := list(islice(records, BATCH)):
            passed = [record for record in batch if not isinstance(record, FailedRecord)]
            origin.failed_qc += len(batch) - len(passed)
            if passed:
                yield from_records(passed)


def single_records(path: Path, origin: Origin) -> Generator[Record, None, None]:
    """Single reads or first mates, one by one."""
    interleaved = holds_mates(path)
    records = (record for record in _records(path, origin, "first") if not isinstance(record, FailedRecord))
    yield from first_mates(records) if interleaved else records


def _duplex_parents(path: Path) -> set[str]:
    """A BAM file tags them. Of other files, only those that may be dorado's are searched."""
    with _explained(path), _open(path, 0) as (form, stream):
        if form == "aligned":
            return set()
        start = list(islice(records := _parse(form, stream), _RECORDS_TRIED))
        return parents_of(chain(start, records)) if any(map(may_be_dorados, start)) else set()


def _fastq_batches(path: Path, stream: Any) -> Iterator[Reads]:
    for chunk in _fastq_chunks(_WithoutBlankEnd(stream)):
        if (reads := from_fastq(chunk)) is None:
            # dnaio says what is amiss, and on which line of the file.
            deque(_records(path, Origin(), "first"), maxlen=0)
            if len(chunk) == _CHUNK_BYTES:
                raise OverflowError
            reads = from_records(list(dnaio.FastqReader(io.BytesIO(chunk))))
        yield reads


def _fastq_chunks(stream: "_WithoutBlankEnd") -> Iterator[memoryview]:
    """Whole records, in a buffer that is used again. dnaio's chunks cost a count of all lines, a sixth of the time."""
    buffer, held = bytearray(_CHUNK_BYTES), 0
    while (filled := held + stream.readinto(memoryview(buffer)[held:])) == len(buffer):
        last = buffer.rfind(b"\n@")
        while last >= 0 and not _RECORD_START.match(buffer, last):
            last = buffer.rfind(b"\n@", 0, last)
        end = last + 1 or filled
        yield memoryview(buffer)[:end]
        held = filled - end
        buffer[:held] = buffer[end:]
    if filled:
        yield memoryview(buffer)[:filled]


def _fasta_batches(stream: Any) -> Iterator[Reads]:
    for chunk in dnaio.read_chunks(stream, _CHUNK_BYTES):
        if (reads := from_fasta(chunk)) is not None:
            yield reads
        elif records := list(dnaio.FastaReader(io.BytesIO(chunk))):
            yield from_records(records)


def read_pairs(path: Path, mates: Path | None, origin: Origin) -> Iterator[tuple[list[Record], list[Record]]]:
    """Batches of pairs from two files, or from one in which each read is followed by its mate."""
    if mates:
        pairs = zip_longest(_records(path, origin, "first"), _records(mates, origin, "second"))
    else:
        records = _records(path, origin, "both")
        pairs = zip_longest(records, records)
    first: list[Record] = []
    second: list[Record] = []
    for number, (one, other) in enumerate(pairs, start=1):
        if one is None or other is None or not dnaio.record_names_match(one.name, other.name):
            names = [f"'{r.name.partition(' ')[0]}'" if r is not None else "the end of the file" for r in (one, other)]
            mend = "Give both files of one run, in their original order."
            if not mates:
                mend = "To merge, give the mates under reads2, or a file in which each follows its read."
            raise DamagepathError(
                f"{path}{f' and {mates}' if mates else ''}: pair {number:,} does not match: "
                f"{names[0]} and {names[1]}. {mend}"
            )
        if isinstance(one, FailedRecord) or isinstance(other, FailedRecord):
            origin.failed_qc += 1
            continue
        first.append(one)
        second.append(other)
        if len(first) == BATCH:
            yield first, second
            first, second = [], []
    if first:
        yield first, second


def _records(path: Path, origin: Origin, mates: Mates) -> Iterator[Record | FailedRecord]:
    with _explained(path), _open(path, 0) as (form, stream):
        yield from _alignment_records(path, origin, mates) if form == "aligned" else _parse(form, stream)


def _alignment_records(path: Path, origin: Origin, mates: Mates) -> Iterator[Record | FailedRecord]:
    from damagepath.reads.formats.bam import alignment_records  # pysam is slow to import

    return alignment_records(path, origin, mates)


def _parse(form: str, stream: Any) -> Iterator[Record]:
    if form == "fasta":
        return iter(dnaio.FastaReader(stream))
    return iter(dnaio.FastqReader(_WithoutBlankEnd(stream)))  # type: ignore[arg-type]


@contextmanager
def _open(path: Path, threads: int) -> Iterator[tuple[Literal["fastq", "fasta", "aligned"], Any]]:
    """The file's form, and its bytes from the first record on."""
    check_readable(path, "the read file", may_be_empty=True)
    # An open file has xopen go by content alone, and never start another process.
    with _Nameless(path) as file, xopen(file, "rb", threads=threads) as opened:
        stream: Any = opened
        head = stream.peek(64)
        if head.startswith((b"BAM\1", b"CRAM")) or _SAM_HEADER.match(head):
            yield "aligned", stream
            return
        if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise DamagepathError(f"{path}: the reads are UTF-16 text, as PowerShell's > writes. Save them as UTF-8.")
        if head.startswith(codecs.BOM_UTF8):
            head = head[len(stream.read(len(codecs.BOM_UTF8))) :]
        head = head[len(stream.read(len(head) - len(head.lstrip()))) :]
        if head and not head.startswith((b"@", b">")):
            raise DamagepathError(
                f"{path}: the file is not FASTQ, FASTA, BAM or CRAM. Check the path, or copy it again."
            )
        yield "fasta" if head.startswith(b">") else "fastq", stream


class _Nameless(io.BufferedReader):
    """A file whose extension cannot mislead."""

    name = ""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path), 1 << 17)


class _WithoutBlankEnd:
    """Editors leave blank lines at the end of a file, which dnaio takes for a cut-off record.

    One of them is needed if the last read has no bases, for it holds that read's qualities.
    """

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self._ready, self._blank, self._last = b"", b"", b""

    def read(self, size: int) -> bytes:
        while not self._ready and (data := self._stream.read(size)):
            if text := data.rstrip():
                self._ready, self._blank = self._blank + text, data[len(text) :]
                self._last = (self._last + self._ready[-1000:])[-1000:]
            else:
                self._blank += data
        if not self._ready and self._last:
            self._ready, self._last = b"\n\n" if _ENDS_IN_EMPTY_READ.search(self._last) else b"\n", b""
        given, self._ready = self._ready[:size], self._ready[size:]
        return given

    def readinto(self, buffer: memoryview) -> int:
        filled = 0
        while filled < len(buffer) and (data := self.read(min(len(buffer) - filled, PIECE_BYTES))):
            buffer[filled : filled + len(data)] = data
            filled += len(data)
        return filled


def too_long(path: Path, bases: str) -> DamagepathError:
    return DamagepathError(
        f"{path}: a read has {bases} bases, past the limit of {LONGEST_READ:,}. Check that these are reads of an "
        "oligo pool, and filter out the long ones."
    )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (DamagepathError, MemoryError):
        raise
    except OverflowError:  # a record is larger than a chunk
        raise too_long(path, "millions of") from None
    except Exception as error:  # each parser and compression library has errors of its own
        raise DamagepathError(
            f"{path}: the file is cut off or damaged ({str(error).strip().rstrip('.')}). Copy or download it again."
        ) from None
