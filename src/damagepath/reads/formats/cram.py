"""Checks of a CRAM file that htslib leaves out: its end marker, and that its reference is the one at hand.

A CRAM file stores only how each read differs from the reference. A slice over many short references has no checksum,
so with another reference its reads would change without a word.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pysam

from damagepath.designs.fasta import write_fasta
from damagepath.errors import DamagepathError, listed
from damagepath.files.textfiles import first_bytes
from damagepath.reads.formats.origin import Origin

# The empty container that ends a file has the letters EOF as its start position. Version 2.0 has none.
_END_LENGTH, _END_MARK, _MARKED_FROM = 38, b"\xe0EOF", (2, 1)


@contextmanager
def matching_reference(path: Path, origin: Origin) -> Iterator[str | None]:
    """A FASTA of the sequences that the file's header names, in a scratch folder. None for SAM and BAM."""
    start = first_bytes(path, 6)
    if not start.startswith(b"CRAM"):
        yield None
        return
    if tuple(start[4:]) >= _MARKED_FROM and _END_MARK not in _last_bytes(path):
        raise DamagepathError(f"{path}: the CRAM file is cut off, since it lacks its end marker. Copy it again.")
    with pysam.AlignmentFile(str(path), check_sq=False) as file:
        lines = file.header.to_dict().get("SQ", [])
    given = [(name, sequence.upper()) for name, sequence in origin.references()] if lines else []
    by_checksum = {hashlib.md5(sequence.encode()).hexdigest(): sequence for _, sequence in given}
    by_name = {(name, len(sequence)): sequence for name, sequence in reversed(given)}
    found = {
        line["SN"]: by_checksum.get(line["M5"].lower()) if "M5" in line else by_name.get((line["SN"], line["LN"]))
        for line in lines
    }
    # A file that embeds its reference, or has reads on none of the missing ones, can be read all the same.
    names = {name for name, _ in given}
    if differing := [
        line["SN"] for line in lines if "M5" in line and found[line["SN"]] is None and line["SN"] in names
    ]:
        raise DamagepathError(
            f"{path}: the CRAM file was aligned to another version of {len(differing):,} of its {len(lines):,} "
            f"references ({listed(differing, 4)}): their M5 checksums differ from those of {origin.reference_source}. "
            "Name the FASTA that it was aligned to in `reads.cram_reference`."
        )
    with tempfile.TemporaryDirectory() as scratch:
        known = {name: sequence for name, sequence in found.items() if sequence}
        write_fasta(known or ["none"], known.values() or ["N"], reference := Path(scratch) / "reference.fasta")
        yield str(reference)


def _last_bytes(path: Path) -> bytes:
    with path.open("rb") as handle:
        handle.seek(max(handle.seek(0, os.SEEK_END) - _END_LENGTH, 0))
        return handle.read()
