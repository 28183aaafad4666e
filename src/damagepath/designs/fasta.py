"""Designs as FASTA, for the tools that take nothing else."""

from collections.abc import Iterable
from pathlib import Path

from damagepath.files.atomic import write_text


def write_fasta(names: Iterable[object], sequences: Iterable[str], path: Path) -> None:
    write_text(path, "".join(f">{name}\n{sequence}\n" for name, sequence in zip(names, sequences, strict=True)))


def reference_name(name: str) -> str:
    """SAM allows few characters in a name; the others are written as in an address."""
    allowed = "._-+|:#"
    return "".join(c if c.isascii() and (c.isalnum() or c in allowed) else f"%{c.encode().hex()}" for c in name)
