"""Read files of any kind, told by their content: FASTQ and FASTA, plain or compressed, BAM and CRAM."""

import codecs
import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

import dnaio
from xopen import xopen

from damagepath.errors import DamagepathError
from damagepath.textfiles import check_readable

Record = dnaio.SequenceRecord
BATCH = 20_000


def read_sequences(path: Path, reference: str = "", threads: int = 0) -> Iterator[tuple[str, list[str]]]:
    """Batches of single reads or first mates, with the first one's name. `threads` help to decompress."""
    with _explained(path), _open(path, reference, threads, paired=False) as records:
        for first in records:
            yield first.name, [record.sequence for record in chain([first], islice(records, BATCH - 1))]


def read_pairs(path: Path, mates: Path | None, reference: str = "") -> Iterator[tuple[list[Record], list[Record]]]:
    """Batches of pairs from two files, or from one in which each read is followed by its mate."""
    batches: Iterator[tuple[list[Record], list[Record]]]
    if mates:
        batches = zip_longest(_records(path, reference, False), _records(mates, reference, False), fillvalue=[])
    else:
        batches = ((batch[::2], batch[1::2]) for batch in _records(path, reference, True))
    done = 0
    for first, second in batches:
        for k, (one, other) in enumerate(zip_longest(first, second)):
            if one is None or other is None or not one.is_mate(other):
                names = [f"'{record.id}'" if record is not None else "the end of the file" for record in (one, other)]
                mend = "Give both files of one run, in their original order."
                if not mates:
                    mend = "To merge, give the mates under reads2, or a file in which each follows its read."
                raise DamagepathError(
                    f"{path}{f' and {mates}' if mates else ''}: pair {done + k + 1:,} does not match: "
                    f"{names[0]} and {names[1]}. {mend}"
                )
        done += len(first)
        yield first, second


def _records(path: Path, reference: str, paired: bool) -> Iterator[list[Record]]:
    with _explained(path), _open(path, reference, 0, paired) as records:
        while batch := list(islice(records, BATCH)):
            yield batch


@contextmanager
def _open(path: Path, reference: str, threads: int, paired: bool) -> Iterator[Iterator[Record]]:
    check_readable(path, "the read file")
    with ExitStack() as stack:
        # An open file has xopen go by content alone, and never start another process.
        stream: Any = stack.enter_context(xopen(stack.enter_context(_Nameless(path)), "rb", threads=threads))
        head = stream.peek(64)
        if head.startswith((b"BAM\1", b"CRAM", b"@HD\t", b"@SQ\t")):
            from damagepath.reads.formats.bam import alignment_records  # pysam is slow to import

            yield alignment_records(path, reference, paired)
            return
        if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise DamagepathError(f"{path}: the reads are UTF-16 text, as PowerShell's > writes. Save them as UTF-8.")
        if head.startswith(codecs.BOM_UTF8):
            head = head[len(stream.read(len(codecs.BOM_UTF8))) :]
        head = head[len(stream.read(len(head) - len(head.lstrip()))) :]
        if not head.startswith((b"@", b">")):
            problem = "is not FASTQ, FASTA, BAM or CRAM" if head else "has no reads"
            raise DamagepathError(f"{path}: the file {problem}. Check the path, or copy it again.")
        if head.startswith(b">"):
            yield iter(dnaio.FastaReader(stream))
        else:
            yield iter(dnaio.FastqReader(_WithoutBlankEnd(stream)))  # type: ignore[arg-type]


class _Nameless(io.BufferedReader):
    """A file whose extension cannot mislead."""

    name = ""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path), 1 << 17)


class _WithoutBlankEnd:
    """Editors leave blank lines at the end of a file, which dnaio takes for a cut-off record."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        return data if self._stream.peek(1) or not data.strip() else data.rstrip() + b"\n"


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (DamagepathError, MemoryError):
        raise
    except Exception as error:  # each parser and compression library has errors of its own
        raise DamagepathError(
            f"{path}: the file is cut off or damaged ({str(error).strip().rstrip('.')}). Copy or download it again."
        ) from None
