"""Checksums of files."""

import hashlib
from pathlib import Path


def file_checksum(path: Path, algorithm: str) -> str:
    with path.open("rb") as handle:
        return hashlib.file_digest(handle, lambda: hashlib.new(algorithm, usedforsecurity=False)).hexdigest()


def describe_input(path: Path) -> dict[str, object]:
    """What the report says of an input file."""
    return {"file": str(path.resolve()), "bytes": path.stat().st_size, "sha256": file_checksum(path, "sha256")}
