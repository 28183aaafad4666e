"""Checksums of files."""

import hashlib
from pathlib import Path

_END = 1 << 20
_READ_WHOLE = 8 * _END
# People edit these, and an edit may leave the size and both ends as they were.
_EDITED = (".tsv", ".csv", ".txt", ".html")


def file_checksum(path: Path, algorithm: str) -> str:
    with path.open("rb") as handle:
        return hashlib.file_digest(handle, lambda: hashlib.new(algorithm, usedforsecurity=False)).hexdigest()


def fingerprint(path: Path) -> str:
    """A checksum that is quick for any size. Of a large file of reads or columns it takes the size and both ends."""
    if (size := path.stat().st_size) <= _READ_WHOLE or path.suffix in _EDITED:
        return file_checksum(path, "sha256")
    with path.open("rb") as handle:
        start = handle.read(_END)
        handle.seek(size - _END)
        return hashlib.sha256(b"%d" % size + start + handle.read()).hexdigest()


def stamp(name: str) -> str:
    """Changes when an input does. Snakemake alone would miss a new file that has an older date."""
    if not (path := Path(name)).is_file():
        return ""
    status = path.stat()
    return fingerprint(path)[:16] + (f"-{status.st_mtime_ns}" if status.st_size > _READ_WHOLE else "")


def describe_input(path: Path) -> dict[str, object]:
    """What the report says of an input file."""
    return {"file": str(path.resolve()), "bytes": path.stat().st_size, "sha256": file_checksum(path, "sha256")}
