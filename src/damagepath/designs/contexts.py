"""Trinucleotide contexts, and the names of the spectrum's 320 columns."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

BASES = "ACGT"
MIXED_BASES = dict(zip("RYSWKMBDHVN", "AG CT CG AT GT AC CGT AGT ACT ACG ACGT".split(), strict=True))  # noqa: SIM905
CONTEXTS = tuple(map("".join, product(BASES, repeat=3)))
ERROR_TYPES = ("Ti", "Tv", "del", "ins", "delrun")
MEDIATORS = tuple(f"{context}_{kind}" for context in CONTEXTS for kind in ERROR_TYPES)
NO_CONTEXT = -1
# Longer homopolymers are counted with these in the profile.
LONGEST_RUN = 8
_BLOCK_BASES = 3_000_000


def blocks(lengths: Sequence[int]) -> list[slice]:
    """Consecutive designs, few enough that arrays over all their bases stay small."""
    edges = np.flatnonzero(np.diff((np.cumsum(lengths) - 1) // _BLOCK_BASES)) + 1
    return [slice(*ends) for ends in pairwise([0, *edges.tolist(), len(lengths)])]


def encode(sequences: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """All bases end to end as 0 to 3, and where each sequence starts, with the total at the end.

    A mixed base stands as one of its bases, by turns, so that features and contexts are right on average.
    """
    text, starts = "".join(sequences).encode(), np.cumsum([0, *map(len, sequences)])
    bases = np.frombuffer(text.translate(bytes.maketrans(BASES.encode(), bytes(range(4)))), np.int8)
    if len(mixed := np.flatnonzero(bases > 3)):
        bases, choices = bases.copy(), np.zeros((128, 12), np.int8)
        for code, own in MIXED_BASES.items():
            choices[ord(code)] = np.resize(list(map(BASES.index, own)), 12)
        bases[mixed] = choices[bases[mixed], (mixed - starts[np.searchsorted(starts, mixed, "right") - 1]) % 12]
    return bases, starts


def base_contexts(sequences: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """As `encode`, with each base's index in `CONTEXTS`. The end bases have `NO_CONTEXT`."""
    bases, starts = encode(sequences)
    contexts = 16 * np.roll(bases, 1) + 4 * bases + np.roll(bases, -1)
    contexts[starts[:-1]] = contexts[starts[1:] - 1] = NO_CONTEXT
    return contexts, starts


def site_counts(sequences: list[str]) -> np.ndarray:
    """How often each sequence has each context."""
    contexts, starts = base_contexts(sequences)
    cells = np.repeat(np.arange(len(sequences)) * len(CONTEXTS), np.diff(starts)) + contexts
    counts = np.bincount(cells[contexts != NO_CONTEXT], minlength=len(sequences) * len(CONTEXTS))
    return counts.reshape(len(sequences), len(CONTEXTS))
