"""Reads out of BAM and CRAM files, as they were sequenced."""

import os
from collections.abc import Iterator
from pathlib import Path

import dnaio
import pysam

from damagepath.errors import DamagepathError

_HARD_CLIP = 5


def alignment_records(path: Path, reference: str, paired: bool) -> Iterator[dnaio.SequenceRecord]:
    """Each read once, whether or not it is aligned; second mates only if `paired`."""
    # Without a search path, htslib may ask a public server for a CRAM file's reference.
    os.environ.setdefault("REF_PATH", os.devnull)
    pysam.set_verbosity(0)
    with pysam.AlignmentFile(str(path), check_sq=False, reference_filename=reference or None) as file:
        try:
            for read in file.fetch(until_eof=True):
                if read.is_secondary or read.is_supplementary or (read.is_read2 and not paired):
                    continue
                if any(operation == _HARD_CLIP for operation, _ in read.cigartuples or ()):
                    raise DamagepathError(
                        f"{path}: read '{read.query_name}' is hard-clipped, and its lost bases would count as "
                        "deletions. Give the original reads."
                    )
                record = dnaio.SequenceRecord(
                    read.query_name or "", read.query_sequence or "", read.query_qualities_str
                )
                yield record.reverse_complement() if read.is_reverse else record
        except OSError:
            if not file.is_cram:
                raise
            raise DamagepathError(
                f"{path}: the CRAM file is cut off, or was not aligned to these designs. Copy it again, or name "
                "its reference in `reads.cram_reference`."
            ) from None
