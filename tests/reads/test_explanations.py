"""What each read is taken for: damage, chance, a chimera, a twin's, or several inserts."""

import random

import numpy as np
import pandas as pd
import pysam
import pytest
from Bio.Seq import reverse_complement
from rapidfuzz.distance import Levenshtein

from damagepath.files.tables import read_table
from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.reads.alignment.hits import STATUSES
from damagepath.reads.formats.export import export_bam
from damagepath.reads.layout.in_words import differences
from damagepath.report.text.finding import library_finding
from damagepath.settings.inputs import LibraryPaths
from damagepath.simulate.world import random_pool
from damagepath.sites.counts import Sites, load_counts
from tests.helpers import align, rates, raw, read_stage, stage_of
from tests.reference import damaged

RATE = 0.003
LEFT, RIGHT, INNER = random_pool(3, seed=99, length=22)


def noisy(sequence, rng, rate=RATE):
    """With deletions and substitutions at that rate each. A mixed base becomes one of its own."""
    bases = []
    for base in sequence:
        base, draw = rng.choice({"N": "ACGT", "K": "GT"}.get(base, base)), rng.random()
        bases.append("" if draw < rate else rng.choice("ACGT".replace(base, "")) if draw < 2 * rate else base)
    return "".join(bases)


def switched(designs, rng, margin=10):
    one, other = rng.sample(designs, 2)
    cut = rng.randrange(margin, len(one) - margin)
    return one[:cut] + other[cut:]


def counts_of(paths):
    counts = read_table(paths["counts"]).iloc[0]
    assert counts[list(STATUSES)].sum() == counts["sampled"] == counts["input"] + counts["further_inserts"]
    return counts


@pytest.mark.parametrize("seed", range(8))
def test_the_rates_are_right_in_any_mix_of_kinds(tmp_path, seed):
    rng = random.Random(seed)
    chimeras, foreign, twins, joined, mixed, primers = (rng.random() < 0.5 for _ in range(6))
    designs = random_pool(300, seed, rng.choice([70, 120]))
    designs = [design[:30] + "NNK" + design[33:] for design in designs] if mixed else designs
    designs += [d[:50] + "CGTA"["ACGT".index(d[50])] + d[51:] for d in designs] * twins
    left, right = (LEFT, RIGHT) if primers else ("", "")

    def insert():
        draw, core = rng.random(), rng.choice(designs)
        if chimeras and draw < 0.1:
            core = switched(designs, rng)
        elif foreign and draw > 0.8:
            core = "".join(rng.choices("ACGT", k=len(core)))
        unit = noisy(LEFT + core + RIGHT, rng)
        return reverse_complement(unit) if rng.random() < 0.5 else unit

    reads = ["".join(insert() for _ in range(rng.randint(1, 3) if joined else 1)) for _ in range(4000)]
    paths = stage_of(tmp_path, [left + design + right for design in designs], reads)
    counts = counts_of(paths)
    assert rates(paths) == pytest.approx((0.3, 0.3, 0), abs=0.08)
    assert (counts["further_inserts"] > 1000) == joined and (counts["hidden_share"] > 0) == (twins or mixed)
    assert 0.08 < counts["chimeras"] / counts["sampled"] < 0.13 if chimeras else counts["chimeras"] <= 2


@pytest.mark.parametrize("length, count, shared", [(15, 100, ""), (19, 5000, ""), (24, 2000, LEFT), (40, 5000, LEFT)])
def test_a_foreign_read_is_assigned_under_once_in_a_thousand(length, count, shared):
    rng, designs = random.Random(length), [shared + core + shared[::-1] for core in random_pool(count, 1, length)]
    foreign = [shared + core + shared[::-1] for core in random_pool(10_000, 2, length)]
    own = [noisy(rng.choice(designs), rng) for _ in range(10_000)]
    hits, _ = align(designs, [raw(read, len(designs[0]) + 25) for read in own + foreign])
    assigned = (hits["status"] == "assigned").to_numpy()
    assert assigned[10_000:].sum() < 10 and assigned[:10_000].mean() > 0.98


def test_real_guides_keep_their_exact_matches_and_lose_the_chance_ones(tmp_path, validation_data):
    folder = validation_data / "raw-reads/crispr-guides"
    distance = read_table(read_stage(tmp_path, folder / "library.txt", folder / "reads.fastq.gz")["alignments"])[
        "distance"
    ]
    assert (distance == 0).sum() == 1453 and (distance >= 4).sum() <= 10


def test_damage_is_not_explained_away_in_the_studys_pool(validation_data):
    lines = (validation_data / "genscript-pool/designs.fasta").read_text().split()
    rng, designs = random.Random(1), [line for line in lines if not line.startswith(">")]
    hits, _ = align(designs, [raw(damaged(rng.choice(designs), rng.randint(3, 20), rng)) for _ in range(30_000)])
    assert (hits["status"] != "assigned").sum() < 3


def test_shared_sequences_neither_make_chimeras_nor_hide_them(tmp_path):
    rng = random.Random(0)
    designs = [LEFT + core[:40] + INNER + core[40:] + RIGHT for core in random_pool(400, 3, 80)]
    whole = [noisy(rng.choice(designs), rng) for _ in range(3000)]
    # Templates switch where they agree. Broken molecules keep a primer that every design has.
    chimeras = [rng.choice(designs[:200])[:70] + rng.choice(designs[200:])[70:] for _ in range(300)]
    broken = [design[: rng.randrange(45, 125)] + design[rng.choice([84, 124]) :][-62:] for design in designs[:300]]
    assert counts_of(stage_of(tmp_path, designs, whole + chimeras))["chimeras"] == 300
    assert counts_of(stage_of(tmp_path, designs, whole + broken))["chimeras"] == 0


def test_chimeras_can_be_counted_as_damage_and_libraries_that_differ_in_them_are_named(tmp_path):
    rng, designs = random.Random(0), random_pool(200, 4, 120)
    reads = [noisy(switched(designs, rng) if k % 8 == 0 else rng.choice(designs), rng) for k in range(3000)]
    counted = stage_of(tmp_path / "counted", designs, reads, chimeras="count")
    assert sum(rates(counted)) > 2
    tables = [stage_of(tmp_path / name, designs, own) for name, own in (("clean", reads[1::8]), ("mixed", reads))]
    counts, layouts = (
        pd.concat(read_table(paths[kind]).assign(library=name) for name, paths in zip("ab", tables, strict=True))
        for kind in ("counts", "layout")
    )
    assert "share of chimeras: a has 0.0%, but b has 12." in differences(counts, layouts)[0]


def test_a_library_of_all_single_substitutions_gets_no_substitution_rate_and_the_reason(tmp_path):
    rng, (parent,) = random.Random(0), random_pool(1, 5, 60)
    designs = [parent[:k] + base + parent[k + 1 :] for k in range(60) for base in "ACGT" if base != parent[k]]
    paths = stage_of(tmp_path, designs, [noisy(rng.choice(designs), rng) for _ in range(8000)])
    assert np.isnan(rates(paths)[1]) and rates(paths)[0] == pytest.approx(0.3, abs=0.08)
    libraries = read_table(paths["counts"]).assign(molecules=np.nan, molecules_low=1)
    said = library_finding(next(libraries.itertuples()))
    assert "No substitution rate can be given, since the designs are too alike" in said and "nan" not in said


def test_every_error_that_would_be_lost_to_a_twin_is_at_a_hidden_site():
    rng, parents = random.Random(0), random_pool(30, 6, 48)
    designs = list(dict.fromkeys(parents + [damaged(parent, 1 + k % 2, rng) for k, parent in enumerate(parents)]))
    index = DesignIndex(
        pd.DataFrame({"oligo": designs, "sequence": designs, "duplicate_of": None, "length": list(map(len, designs))}),
        0.3,
    )
    lost = hidden = 0
    for d, design in enumerate(designs):
        levels = index.hidden.levels[index.pool.starts[2 * d] : index.pool.starts[2 * d + 1]]
        changed = (
            (k, design[:k] + base + design[k + 1 :]) for k in range(len(design)) for base in "ACGT" if base != design[k]
        )
        sites = {
            k
            for k, read in changed
            if any(Levenshtein.distance(read, other) <= 1 for other in designs if other != design)
        }
        lost, hidden = lost + len(sites), hidden + np.count_nonzero(levels[list(sites)])
        assert np.count_nonzero(levels) <= 8
    assert lost > 50 and hidden >= 0.9 * lost


def test_hidden_sites_leave_the_sites_of_the_profile_too(tmp_path):
    rng, designs = random.Random(0), [design[:20] + "NNK" + design[23:] for design in random_pool(50, 7, 60)]
    paths = stage_of(tmp_path, designs, [noisy(rng.choice(designs), rng) for _ in range(2000)])
    library = LibraryPaths(paths["alignments"], paths["errors"], paths["unknown"])
    counts = load_counts(library, read_table(paths["designs"])["oligo"], Sites(designs))[2]
    called, errors = counts.called.reshape(50, 60), counts.errors[:2].sum(axis=0).reshape(50, 60)
    assert called[:, 20:23].sum() == errors[:, 20:23].sum() == 0 and called[:, :20].sum() == 2000 * 20


def test_a_fragment_that_fits_twins_alike_is_a_fragment_of_no_one_design(tmp_path):
    rng, parents = random.Random(0), random_pool(200, 8, 120)
    designs = parents + [d[:100] + "CGTA"["ACGT".index(d[100])] + d[101:] for d in parents]
    reads = [raw(rng.choice(designs)) for _ in range(2000)] + [raw(design[:60]) for design in parents[:100]]
    fragments = read_table(stage_of(tmp_path, designs, reads)["fragments"])
    assert len(fragments) == 100 and fragments["oligo"].isna().all()


def test_each_insert_of_a_joined_read_is_found_where_it_lies_even_if_it_repeats(tmp_path):
    rng, designs = random.Random(0), random_pool(100, 9, 100)
    chosen = [[rng.choice(designs)] * 3 if k % 2 else rng.sample(designs, 4) for k in range(600)]
    reads = ["".join(LEFT + noisy(design, rng, 0.015) + RIGHT for design in inserts) for inserts in chosen]
    paths = stage_of(tmp_path, designs, reads)
    table = read_table(paths["alignments"])
    assert list(table["oligo"]) == [f"d{designs.index(design)}" for inserts in chosen for design in inserts]
    assert table["read"].is_unique and counts_of(paths)["input"] == 600
    for row in table.itertuples():
        insert = reads[row.record][row.start : row.end]
        assert Levenshtein.distance(insert, designs[int(row.oligo[1:])]) == row.distance
    export_bam(paths["designs"], paths["reads"], paths["alignments"], paths["errors"], str(tmp_path / "out.bam"))
    assert pysam.AlignmentFile(tmp_path / "out.bam").mapped == len(table)
