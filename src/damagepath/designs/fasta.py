"""Designs as FASTA, for the tools that take nothing else."""

from collections.abc import Iterable
from pathlib import Path

from damagepath.files.atomic import atomic_path


def write_fasta(names: Iterable[object], sequences: Iterable[str], path: Path) -> None:
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        file.writelines(f">{name}\n{sequence}\n" for name, sequence in zip(names, sequences, strict=True))


def reference_name(name: str) -> str:
    """SAM allows few characters in a name; the others are written as in an address."""
    allowed = "._-+|:#"
    return "".join(c if c.isascii() and (c.isalnum() or c in allowed) else f"%{c.encode().hex()}" for c in name)
