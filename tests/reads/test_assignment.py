import random

import pytest
from Bio.Seq import reverse_complement
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from damagepath.designs.files import read_design_file
from damagepath.simulate.world import random_pool
from tests import reference
from tests.helpers import ADAPTER, align, raw

POOL = random_pool(40, seed=3)


def either_strand(insert, rng):
    return reverse_complement(insert) if rng.random() < 0.5 else insert


@pytest.mark.parametrize("length", [20, 63, 64, 65, 102, 128, 129, 400])
def test_agrees_with_exhaustive_search_among_near_twins(length):
    rng = random.Random(length)
    designs = random_pool(15, seed=length, length=length)
    designs = list(dict.fromkeys(designs + [reference.damaged(design, 3, rng) for design in designs]))
    inserts = [
        either_strand(reference.damaged(rng.choice(designs), rng.randint(0, length // 10), rng), rng)
        for _ in range(400)
    ]
    hits, _ = align(designs, [insert + ADAPTER for insert in inserts])
    for hit, insert in zip(hits.itertuples(), inserts, strict=True):
        distance, best = reference.nearest(designs, insert)
        assert hit.distance == distance
        assert (hit.status, hit.design in best) == ("assigned" if len(best) == 1 else "ambiguous", True)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.text("AC", min_size=40, max_size=140), st.integers(0, 8), st.randoms(use_true_random=False))
def test_errors_are_a_cheapest_alignment_even_in_repeats(design, count, rng):
    insert = reference.damaged(design, min(count, len(design) // 14), rng)
    hits, errors = align([design], [insert + ADAPTER, reverse_complement(insert) + ADAPTER])
    assert list(hits["distance"]) == [Levenshtein.distance(design, insert)] * 2
    assert reference.explains(design, insert, errors[0])
    assert reference.cost_of(errors[0]) == reference.cheapest_cost(design, insert)
    assert errors[0] == errors[1]


def test_errors_of_badly_damaged_reads_are_a_cheapest_alignment():
    rng = random.Random(1)
    inserts = [reference.damaged(POOL[0], rng.randint(2, 18), rng) for _ in range(1000)]
    inserts += [POOL[0][:start] + POOL[0][start + 25 :] for start in range(78)]
    _, errors = align(POOL, list(map(raw, inserts)))
    for insert, called in zip(inserts, errors, strict=True):
        assert reference.explains(POOL[0], insert, called)
        assert reference.cost_of(called) == reference.cheapest_cost(POOL[0], insert)


@pytest.mark.parametrize("strand", [str, reverse_complement])
@pytest.mark.parametrize("design", [POOL[0], "AAAC" + POOL[1][:90] + "CACACAGA"])
def test_a_lone_error_gets_its_type_and_place_at_every_position(design, strand):
    inserts, expected = zip(*reference.lone_errors(design), strict=True)
    _, errors = align([design, *POOL[2:]], [raw(strand(insert)) for insert in inserts])
    assert errors == [[call] for call in expected]


def test_damaged_reads_of_the_real_pool_are_not_lost(validation_data):
    designs = list(read_design_file(validation_data / "genscript-pool" / "designs.fasta")["sequence"])
    rng = random.Random(4)
    origins = rng.choices(range(len(designs)), k=34_000)
    inserts = [reference.damaged(designs[origin], 4 + k % 17, rng) for k, origin in enumerate(origins)]
    hits, _ = align(designs, [raw(either_strand(insert, rng)) for insert in inserts])
    distances = [Levenshtein.distance(designs[origin], insert) for origin, insert in zip(origins, inserts, strict=True)]
    assert ((hits["status"] == "assigned") & (hits["design"] == origins)).mean() >= 0.999
    assert (hits["distance"] == distances).mean() >= 0.995


@pytest.mark.parametrize("adapter", [ADAPTER, "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGTAGATC", "CTGTCTCTTATACACATCTCCGAGCC"])
def test_no_length_of_adapter_is_an_error(adapter):
    hits, _ = align(POOL, [design + adapter[:size] for design in POOL for size in range(len(adapter) + 1)])
    assert set(hits["status"]) == {"assigned"} and set(hits["distance"]) == {0}


def test_an_error_in_the_adapter_is_not_the_designs():
    harmed = [ADAPTER[:k] + base + ADAPTER[k + 1 :] for k in range(30) for base in ("", "C", "N")]
    # Losing the adapter's first A gives the very read that losing a design's last A does.
    designs = [design for design in POOL[:12] if not design.endswith("A")]
    hits, _ = align(POOL, [design + adapter for design in designs for adapter in harmed])
    assert set(hits["distance"]) == {0}


def test_short_designs_in_long_reads_with_a_harmed_adapter():
    designs = random_pool(40, seed=6, length=50)
    designs = [design[:-1] + "C" for design in designs]
    hits, _ = align(designs, [(design[:9] + design[10:] + "T" + ADAPTER[1:]).ljust(300, "G") for design in designs])
    assert list(hits["design"]) == list(range(40)) and set(hits["distance"]) == {1}


def test_long_repeats_are_assigned_like_any_design():
    designs = ["A" * 900, "AC" * 450, "AAC" * 300]
    inserts = [reference.damaged(design, 150, random.Random(k)) for k, design in enumerate(designs)]
    hits, errors = align(designs, [insert + ADAPTER for insert in inserts])
    assert list(hits["distance"]) == list(map(Levenshtein.distance, designs, inserts))
    assert list(map(reference.cost_of, errors)) == list(map(reference.cheapest_cost, designs, inserts))


def test_a_design_may_hold_the_adapters_sequence():
    design = POOL[0][:30] + ADAPTER[:26] + POOL[0][56:]
    hits, _ = align([design, *POOL[1:]], [raw(design), design, raw(design[1:])])
    assert list(hits["distance"]) == [0, 0, 1]


@pytest.mark.parametrize("strand", [str, reverse_complement])
@pytest.mark.parametrize("left, right", [("ACGTTGCAGGCTAAGCTTGC", "GGATCCATGCAATTCGGTCA"), ("TTGCAGGC", "")])
def test_primers_are_no_errors_but_the_ends_of_the_design_are(left, right, strand):
    inserts = [POOL[0], POOL[0][1:], POOL[0][:-1]]
    reads = [strand(left + insert + right) + tail for insert in inserts for tail in ("", ADAPTER)]
    reads.append(strand(left[:4] + left[5:] + POOL[0] + right))
    hits, _ = align(POOL, reads, left_primer=left, right_primer=right)
    assert list(hits["distance"]) == [0, 0, 1, 1, 1, 1, 0]


def test_n_is_no_error_and_every_read_gets_a_status():
    design = POOL[0]
    reads = [design[:50] + "N" + design[51:], "N" * 102, random_pool(1, seed=99)[0], "", "ACG", None, design.lower()]
    hits, errors = align(POOL, reads)
    assert list(hits["status"]) == ["assigned", "many_n", "no_match", "no_match", "no_match", "unmerged", "assigned"]
    assert hits["distance"][0] == 0 and not any(errors)


def test_the_distance_limit_is_inclusive():
    design = POOL[0][:100]
    hits, _ = align([design], [raw(design[:70]), raw(design[:69])])
    assert list(hits["status"]) == ["assigned", "no_match"]


def test_a_read_that_ends_inside_its_design_is_not_a_deletion():
    designs = [*random_pool(5, seed=4, length=301), *random_pool(20, seed=5, length=160), *POOL]
    hits, errors = align(designs, list(map(raw, designs)))
    assert list(hits["status"]) == ["too_short"] * 5 + ["assigned"] * 60
    assert list(hits["last"][5:]) == [150] * 20 + [102] * 40
    assert not any(errors)


def test_designs_that_share_nearly_everything_are_told_apart():
    parent = POOL[0]
    designs = [parent, *(read for read, call in reference.lone_errors(parent) if call[0][0] == "T")]
    hits, _ = align(designs, list(map(raw, designs)))
    assert list(hits["design"]) == list(range(len(designs))) and set(hits["status"]) == {"assigned"}


def test_badly_damaged_reads_are_found_in_a_library_of_one_strand():
    rng, designs = random.Random(6), random_pool(300, seed=6)

    def with_gaps(design):
        lost = set(rng.sample(range(len(design)), 22))
        return "".join(base for k, base in enumerate(design) if k not in lost)

    hits, _ = align(designs, [*map(raw, designs * 10), *(raw(with_gaps(design)) for design in designs[:100])])
    assert (hits["design"][-100:] == list(range(100))).mean() >= 0.97
