"""Reads out of SAM, BAM and CRAM files, as they were sequenced."""

import os
from collections.abc import Iterator
from pathlib import Path

import dnaio
import pysam

from damagepath.errors import DamagepathError
from damagepath.reads.formats.batches import FailedRecord, Record
from damagepath.reads.formats.cram import matching_reference
from damagepath.reads.formats.origin import Mates, Origin

_HARD_CLIP = 5


def alignment_records(path: Path, origin: Origin, mates: Mates) -> Iterator[Record | FailedRecord]:
    """Each read once, whether or not it is aligned."""
    # Without a search path, htslib may ask a public server for a CRAM file's reference.
    os.environ.setdefault("REF_PATH", os.devnull)
    pysam.set_verbosity(0)
    with (
        matching_reference(path, origin) as reference,
        pysam.AlignmentFile(str(path), check_sq=False, reference_filename=reference) as file,
    ):
        given = passed_over = 0
        try:
            for read in file.fetch(until_eof=True):
                if read.is_secondary or read.is_supplementary:
                    continue
                if read.has_tag("dx") and read.get_tag("dx") == -1:
                    origin.duplex_parents += 1
                    continue
                if (mates == "first" and read.is_read2) or (mates == "second" and read.is_read1):
                    passed_over += 1
                    continue
                given += 1
                yield FailedRecord(read.query_name or "") if read.is_qcfail else _as_sequenced(path, read)
        except OSError:
            if not file.is_cram:
                raise
            raise DamagepathError(
                f"{path}: the CRAM file is damaged, or was not aligned to these designs. Copy it again, or name "
                "its reference in `reads.cram_reference`."
            ) from None
    if passed_over and not given:
        other, column = ("second", "reads") if mates == "first" else ("first", "reads2")
        raise DamagepathError(f"{path}: the file holds only {other} mates, but is given as {column}. Swap the files.")


def _as_sequenced(path: Path, read: pysam.AlignedSegment) -> Record:
    name, sequence, cigar = read.query_name or "", read.query_sequence or "", read.cigartuples or ()
    if any(operation == _HARD_CLIP for operation, _ in cigar):
        raise DamagepathError(
            f"{path}: read '{name}' is hard-clipped, and its lost bases would count as deletions. Give the original "
            "reads."
        )
    if not sequence and cigar:
        raise DamagepathError(
            f"{path}: read '{name}' is aligned, but its SEQ is missing (*), so its bases cannot be had. Give the "
            "original reads, or a file that keeps them."
        )
    if "=" in sequence:
        raise DamagepathError(
            f"{path}: read '{name}' has = in its SEQ, for bases that match the reference. Give the original reads, "
            "or a file made without `samtools calmd -e`."
        )
    record = dnaio.SequenceRecord(name, sequence, read.query_qualities_str if sequence else "")
    return record.reverse_complement() if read.is_reverse else record
