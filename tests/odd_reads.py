"""Drives every read kernel over reads and designs of odd lengths. `test_bounds.py` runs this with bounds checks on."""

import random
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from Bio.Seq import reverse_complement
from dnaio import SequenceRecord

from damagepath.reads.alignment.aligner import Aligner, DesignIndex
from damagepath.reads.alignment.hits import ASSIGNED, END, FIRST, LAST, START, STATUS
from damagepath.reads.bases import pack
from damagepath.reads.formats.merging import merge_pairs
from damagepath.reads.formats.phred import QualityScale
from damagepath.reads.layout.flanks import build_flanks, edges_of
from damagepath.reads.layout.model import NEVER, Anchor, Layout, Side
from tests.layouts import damaged, dna

LENGTHS = [20, 21, 31, 63, 64, 65, 127, 129, 257]


def odd_side(rng):
    anchors = tuple(Anchor(dna(rng, rng.choice([1, 12, 13, 24, 40]))) for _ in range(rng.randint(0, 2)))
    if rng.random() < 0.5:
        return Side(anchors)
    spacer, overhang = (tuple(sorted(rng.sample(range(-2, 40), 2))) for _ in range(2))
    flags = rng.random() < 0.7, rng.random() < 0.5
    return Side(anchors, spacer, overhang, *flags, rng.choice([0, 0, 1, 19, 70]), rng.choice([0, 60, NEVER]))


def odd_read(rng, designs, sides):
    strand, design = rng.randrange(2), rng.choice(designs)
    rate = rng.choice([0, 0.01, 0.1])
    insert = damaged(
        reverse_complement(design) if strand else design, rng, deleted=rate, substituted=rate, inserted=rate
    )
    cuts = sorted(rng.randint(0, len(insert)) for _ in range(2))
    insert = rng.choice(
        [insert, insert, insert[: cuts[0]], insert[cuts[1] :], insert[: cuts[0]] + insert[cuts[1] :], insert * 2]
    )
    tail, head = (
        "".join(a.sequence for a in side.anchors[:1]) + dna(rng, rng.choice([0, 0, 1, 7, 90]))
        for side in sides[2 * strand :][:2]
    )
    read = head[::-1] * rng.randrange(2) + insert + tail * rng.randrange(2)
    return "".join("N" if rng.random() < 0.01 else base for base in read)


def drive(seed):
    rng = random.Random(seed)
    designs = [dna(rng, rng.choice(LENGTHS)) for _ in range(rng.choice([1, 2, 40]))]
    designs = list(
        dict.fromkeys([*designs, *rng.sample(["A" * 70, "AC" * 45, designs[0][:-1] + "ACG"], rng.randrange(3))])
    )
    table = pd.DataFrame({"oligo": designs, "sequence": designs, "length": map(len, designs), "duplicate_of": None})
    index, sides = DesignIndex(table, rng.choice([0.01, 0.3, 0.4])), tuple(odd_side(rng) for _ in range(4))
    reads = ["", "A", "N" * 30, *(odd_read(rng, designs, sides) for _ in range(150))][rng.choice([0, 0, 0, 152]) :]
    qualities = ["".join(rng.choices("!5F~", [1, 1, 20, 1], k=len(read))) for read in reads]
    index.survey(pa.array(reads), pa.array(qualities))
    aligned = Aligner(index, Layout(sides), rng.choice([0, 21]), rng.choice([-1, 0, 1]), False).align(
        pa.array(reads), pa.array(qualities)
    )
    hits = aligned.hits[aligned.hits[:, STATUS] == ASSIGNED]
    assert np.all((hits[:, START] >= 0) & (hits[:, START] < hits[:, END]) & (hits[:, FIRST] < hits[:, LAST]))
    records = [SequenceRecord("r", read, quality) for read, quality in zip(reads, qualities, strict=True)]
    merge_pairs(records, [record.reverse_complement()[rng.randrange(9) :] for record in records], QualityScale(Path()))
    return len(hits)


def checks_are_on():
    flanks = build_flanks([Side()] * 4, 20)
    try:
        edges_of(pack(["ACGT"]), flanks._replace(first=flanks.first[:1]))
    except IndexError:
        return True
    return False


if __name__ == "__main__":
    print(checks_are_on(), sum(map(drive, range(int(sys.argv[1])))))
