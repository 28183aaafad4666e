"""Libraries of random layouts, with their truth. They share no code with the product's simulator."""

import random
from collections import Counter
from dataclasses import dataclass

from Bio.Seq import reverse_complement

from tests.helpers import ADAPTER


def dna(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def copy_of(sequence, rng, deleted=0.003, substituted=0.003, inserted=0.0):
    """What each base becomes: itself, another, nothing, or itself and one more."""
    pieces = list(sequence)
    for k, base in enumerate(sequence):
        if (draw := rng.random()) < deleted + substituted + inserted:
            changed = rng.choice("ACGT".replace(base, ""))
            pieces[k] = "" if draw < deleted else changed if draw < deleted + substituted else base + dna(rng, 1)
    return pieces


def damaged(sequence, rng, **rates):
    return "".join(copy_of(sequence, rng, **rates))


@dataclass
class Library:
    designs: list
    reads: list
    # Bases deleted, substituted and inserted, in % of the bases that the reads show.
    truth: tuple
    recipe: str


def _flank(rng):
    """Up to three parts, each as the choices of a library or as a range of random lengths."""
    kinds = {
        "primer": lambda: [dna(rng, rng.randint(14, 25))],
        "barcode": lambda: [dna(rng, rng.randint(1, 8))],
        "barcodes": lambda: [dna(rng, rng.randint(4, 10)) for _ in range(rng.randint(2, 12))],
        "umi": lambda: (size := rng.randint(4, 14), size),
        "stagger": lambda: (0, rng.randint(1, 9)),
    }
    names = rng.sample(sorted(kinds), rng.choice([0, 1, 1, 2, 3]))
    return names, [kinds[name]() for name in names]


def random_library(seed, count=3000):
    rng = random.Random(seed)
    size, mixed = rng.choice([60, 90, 110, 150, 200]), rng.random() < 0.3
    designs = [dna(rng, size + mixed * rng.randint(0, 20)) for _ in range(120)]
    (left_names, left), (right_names, right), (start_names, start) = _flank(rng), _flank(rng), _flank(rng)
    start_names, start = start_names[:1], start[:1]
    hidden = [dna(rng, 20), dna(rng, 18)] if not left + right and rng.random() < 0.6 else ["", ""]
    adapter = rng.choice([ADAPTER, "CTGTCTCTTATACACATCTCCGAGCCCACGAGAC", dna(rng, 35), ""])
    reverse_share, noisy_flanks = rng.choice([0, 0, 0.5, 1]), rng.random() < 0.5
    cycles = size + rng.choice([70, 90, 130]) if rng.random() < 0.8 else size + 25
    trimmed, broken = rng.random() < 0.3, rng.random() < 0.3 and bool(adapter) and cycles > size + 100
    rates = {"deleted": 0.004, "substituted": 0.003, "inserted": rng.choice([0, 0.0005])}

    def spelt(parts):
        text = "".join(rng.choice(part) if isinstance(part, list) else dna(rng, rng.randint(*part)) for part in parts)
        return damaged(text, rng, **rates) if noisy_flanks else text

    reads, seen = [], Counter()
    for _ in range(count):
        design = rng.choice(designs)
        pieces, before, after = copy_of(design, rng, **rates), spelt(left), spelt(right)
        if broken and rng.random() < 0.1:
            lost = rng.randint(1, 8)
            pieces[:lost] = [""] * lost
        if rng.random() < reverse_share:
            design, pieces = reverse_complement(design), [reverse_complement(piece) for piece in pieces[::-1]]
            before, after = reverse_complement(after), reverse_complement(before)
        before = spelt(start) + before
        read = (before + "".join(pieces) + after + (adapter + "G" * cycles) * bool(adapter))[:cycles]
        read = read[: -rng.randint(1, 30)] if trimmed and rng.random() < 0.3 else read
        reads.append(read)
        at = len(before)
        for base, piece in zip(design, pieces, strict=True):
            if at < len(read):
                seen.update(bases=1, deleted=not piece, substituted=len(piece) == 1 and piece != base)
                seen.update(inserted=len(piece) == 2)
            at += len(piece)
    truth = tuple(100 * seen[kind] / seen["bases"] for kind in rates)
    recipe = (
        f"{start_names} {left_names} {size}{'+' * mixed} {right_names} {adapter[:6]} in {cycles} cycles; "
        f"{reverse_share=} {noisy_flanks=} {trimmed=} {broken=} hidden={bool(hidden[0])}"
    )
    return Library([hidden[0] + design + hidden[1] for design in designs], reads, truth, recipe)
