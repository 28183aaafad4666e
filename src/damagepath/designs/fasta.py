"""Designs as FASTA, for the tools that take nothing else."""

from collections.abc import Iterable
from pathlib import Path

from damagepath.atomic import write_text


def write_fasta(names: Iterable[object], sequences: Iterable[str], path: Path) -> None:
    write_text(path, "".join(f">{name}\n{sequence}\n" for name, sequence in zip(names, sequences, strict=True)))
