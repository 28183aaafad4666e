"""The shortcuts that give up on a foreign read, each against a slow plain reference."""

import random

import numba
import numpy as np
import pytest
from Bio.Seq import reverse_complement
from rapidfuzz.distance import Levenshtein

from damagepath.reads.alignment.distance import bounded_distance, distance_within
from damagepath.reads.alignment.placement import fewest_seeded, place
from damagepath.reads.alignment.pool import index_pool
from damagepath.reads.alignment.rescue import LOWEST_CHAIN, Rescue
from damagepath.reads.alignment.seeding import put_leaders_first, seeded_bases
from damagepath.reads.bases import Packed, pack
from damagepath.simulate.world import random_pool
from tests.reference import damaged


@pytest.fixture(scope="module")
def compiled():
    @numba.njit
    def distances(read, masks, length, most):
        steps = np.empty(len(read) + 1, np.int64)
        return bounded_distance(read, masks, 0, length, most, steps), distance_within(read, masks, 0, length, steps)

    return lambda read, design, most: distances(
        pack([read]).bases[: len(read)], index_pool([design], 0.3).masks, len(design), most
    )


@pytest.mark.parametrize("length", [20, 63, 64, 65, 128, 129, 250])
def test_a_bounded_distance_is_exact_up_to_its_bound(compiled, length):
    rng = random.Random(length)
    for design in random_pool(150, seed=length, length=length):
        read = damaged(design, rng.randint(0, length // 2), rng)
        cut, size = rng.randrange(len(read)), rng.choice([0, rng.randrange(length // 3)])
        read = rng.choice([read[:cut] + read[cut + size :], read[:cut] + design[::-1][:size] + read[cut:]])
        truth = Levenshtein.distance(design, read)
        for most in (max(truth - 1, 0), truth, rng.randint(0, 62), 62, 63):
            assert min(compiled(read, design, most)[0], most + 1) == min(truth, most + 1)


def test_the_distance_within_a_read_is_that_of_its_nearest_stretch(compiled):
    rng = random.Random(1)
    for design, flank in zip(random_pool(20, seed=1, length=70), random_pool(20, seed=2, length=30), strict=True):
        read = flank[:9] + damaged(design, rng.randint(0, 30), rng) + flank[9:]
        stretches = (read[start:end] for end in range(len(read) + 1) for start in range(end))
        assert compiled(read, design, 0)[1] == min(Levenshtein.distance(design, part) for part in stretches)


def test_leaders_are_those_of_a_stable_sort():
    rng = np.random.default_rng(1)
    for count in range(40):
        votes, voted = rng.integers(5, size=50), rng.permutation(50)[:count]
        expected = sorted(voted, key=lambda target: -votes[target])[:7]
        assert list(voted[: put_leaders_first(votes, voted, 7)]) == expected


def test_seeded_bases_rule_out_only_reads_that_the_last_searches_would_not_find():
    rng, designs = random.Random(2), random_pool(6000, seed=2)
    pieces = [damaged(design, rng.randint(0, 12), rng)[: rng.randint(12, 60)] for design in designs[:1500]]
    reads = [(piece + other)[:102] for piece, other in zip(pieces, random_pool(1500, seed=3), strict=True)]
    pool, strangers = index_pool(designs, 0.3), random_pool(1000, seed=4)
    seeded, k = seeded_bases(pack(reads), pool), pool.long_seeds.k

    holders = {}
    for target in (strand for design in designs for strand in (design, reverse_complement(design))):
        for start in range(len(target) - k + 1):
            holders.setdefault(target[start : start + k], []).append(target)
    for read, found in zip(reads[:200], seeded, strict=False):
        covered = {}
        for start in range(len(read) - k + 1):
            for target in holders.get(read[start : start + k], []):
                covered.setdefault(target, set()).update(range(start, start + k))
        assert found == max(map(len, covered.values()))

    proposed, placed = (
        Rescue(Packed(pool.bases, pool.starts), k).propose(reads)[:, 0] >= 0,
        place(pack(reads), pool, False).target >= 0,
    )
    assert proposed.sum() > 200 and seeded[proposed].min() >= LOWEST_CHAIN
    assert placed.sum() > 200 and seeded[placed].min() >= fewest_seeded(pool)
    assert (seeded_bases(pack(strangers), pool) < LOWEST_CHAIN).mean() > 0.8
