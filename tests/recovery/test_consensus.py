"""The consensus, against planted truth, a plain reference and real reads."""

import os
import subprocess
import sys

import numpy as np
import pytest
from Bio.Seq import reverse_complement
from rapidfuzz.distance import Levenshtein

import damagepath
from damagepath.consensus.edits import as_sets, as_text, distances
from damagepath.consensus.library import channel_of
from damagepath.consensus.reconstruction import reconstruct
from damagepath.consensus.stage import decoder_of, read_pool
from damagepath.simulate.world import random_pool
from damagepath.stored import Stored
from tests.helpers import ADAPTER, ROOT, fastq
from tests.independent import noisy_reads

POOL = random_pool(80, seed=5)


def consensus_of(clusters, length, rate=0.02):
    counts = np.array([len(cluster) for cluster in clusters])
    reads, channel = (
        as_sets([read for each in clusters for read in each]),
        channel_of(np.full(3, rate), np.ones((5, 5))),
    )
    return as_text(reconstruct(reads, counts.cumsum() - counts, counts, np.full(len(counts), length), channel))


def profiled(folder, designs, reads, **settings):
    (folder / "r.fq").write_text(fastq(reads))
    return damagepath.profile(designs, folder / "r.fq", **settings)


def odd_clusters():
    rng = np.random.default_rng(0)

    def text(longest):
        return "".join(rng.choice(list("AACGTN"), rng.integers(1, longest)))

    for longest in (3, 12, 150):
        clusters = [[text(longest) for _ in range(rng.integers(1, 7))] for _ in range(150)]
        for length in (1, longest // 2, longest + 90):
            assert len(consensus_of(clusters, length)) == len(clusters)


def test_no_kernel_leaves_its_arrays(tmp_path):
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_OPT": "0"}
    command = [sys.executable, "-c", f"from {__name__} import odd_clusters; odd_clusters()"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=environment)
    assert result.returncode == 0, result.stderr


def test_distances_are_levenshteins():
    rng = np.random.default_rng(1)
    one, other = (["".join(rng.choice(list("ACGT"), rng.integers(1, 30))) for _ in range(2000)] for _ in range(2))
    found = distances(as_sets(one), as_sets(other), np.arange(2000))
    assert found.tolist() == list(map(Levenshtein.distance, one, other))
    # A mixed base allows its own bases, and a base that no read had is wrong.
    assert distances(
        as_sets(["AGT", "ACT", "ANT", "ANT"]), as_sets(["ART", "ANT"]), np.array([0, 0, 0, 1])
    ).tolist() == [0, 1, 1, 0]


def test_the_length_mends_a_deletion_that_a_minority_lacks_and_guesses_no_base():
    design = POOL[0]
    short = design[:40] + design[41:]
    assert consensus_of([[short] * 7 + [design] * 3, [short] * 10], len(design), 0.003) == [design, short]


def test_the_designs_do_not_reach_the_consensus(tmp_path):
    """Designs with two other bases group the same reads, and must give the same sequences."""
    reads = noisy_reads(np.random.default_rng(2), POOL, 500, 0.02, 0.02, 0.02)
    swap = str.maketrans("ACGT", "CATG")
    altered = [
        each[:30] + each[30].translate(swap) + each[31:70] + each[70].translate(swap) + each[71:] for each in POOL
    ]
    found = []
    for name, designs in (("true", POOL), ("altered", altered)):
        profiled(tmp_path, designs, reads, out=tmp_path / name)
        found.append(decoder_of(stored := Stored(tmp_path / name), "library", read_pool(stored), seed=1))
    true, other = found
    other = type(other)(other.clusters, true.channel, other.designs)  # the rates may differ, by those two bases
    (right, same), (wrong, again) = (each.read(each.clusters.counts(), spelt=True) for each in (true, other))
    assert same == again and np.mean(right == 0) > 0.6 and np.all(wrong[right == 0] == 2)


def _both_strands(rng):
    reads = noisy_reads(rng, POOL, 1600, 0.005, 0.005, 0.002)
    return POOL, [(reverse_complement(read) if k % 2 else read) + ADAPTER[:30] for k, read in enumerate(reads)]


def _mixed_lengths(rng):
    designs = [design[: 60 + k % 40] for k, design in enumerate(POOL)]
    return designs, [read for design in designs for read in noisy_reads(rng, [design], 15, 0.005, 0.005, 0.002)]


def _mixed_bases(rng):
    made = [design[:20] + "".join(rng.choice(list("ACGT"), 6)) + design[26:] for design in POOL for _ in range(40)]
    return [design[:20] + "NNNNNN" + design[26:] for design in POOL], noisy_reads(rng, made, 1600, 0.002, 0.003)


def _near_twins(rng):
    twins = [design[:50] + {"A": "C"}.get(design[50], "A") + design[51:] for design in POOL]
    return POOL + twins, noisy_reads(rng, POOL + twins, 3200, 0.003, 0.003)


def _fragments(rng):
    return POOL, noisy_reads(rng, POOL, 1600, 0.003, 0.003) + [design[:55] + ADAPTER for design in POOL * 3]


def _each_strand_reads_a_part(rng):
    reads = noisy_reads(rng, POOL, 2400, 0.003, 0.003)
    return POOL, [(reverse_complement(read) if k % 2 else read)[:75] for k, read in enumerate(reads)]


def _a_shared_end_is_never_read(rng):
    return [design + "GATTACAGGCTTACCAGTCA" for design in POOL], noisy_reads(rng, POOL, 1600, 0.003, 0.003)


def _only_long_designs_lose_their_shared_end(rng):
    designs = [design[: 70 + k % 32] + "GATTACAGGCTTACCAGTCA" for k, design in enumerate(POOL)]
    return designs, _of_fixed_length(rng, designs, 105)


def _of_fixed_length(rng, designs, length):
    return [(read + ADAPTER)[:length] for each in designs for read in noisy_reads(rng, [each], 20, 0.003, 0.003)]


@pytest.mark.parametrize(
    "world",
    [
        _both_strands,
        _mixed_lengths,
        _mixed_bases,
        _near_twins,
        _fragments,
        _each_strand_reads_a_part,
        _a_shared_end_is_never_read,
        _only_long_designs_lose_their_shared_end,
    ],
)
def test_every_design_comes_back(tmp_path, world):
    designs, reads = world(np.random.default_rng(3))
    row = profiled(tmp_path, designs, reads).recovery(needed=0.9).iloc[0]
    assert (row["exact"], row["verdict"], row["upper_bound"]) == (len(designs), "readable", False)


def test_reads_that_do_not_span_the_designs_give_no_verdict(tmp_path):
    results = profiled(tmp_path, POOL, [read[:75] for read in noisy_reads(np.random.default_rng(4), POOL, 1600, 0.003)])
    row = results.recovery(needed=70).iloc[0]
    assert row["upper_bound"] and not isinstance(row["verdict"], str) and np.isnan(row["exact"])
    assert "do not span" in results.answers["Can the file still be read?"]


def test_designs_that_are_too_long_for_the_reads_are_not_taken_for_faulty(tmp_path):
    designs = [design[: 62 + k % 40] for k, design in enumerate(POOL)]
    row = profiled(tmp_path, designs, _of_fixed_length(np.random.default_rng(4), designs, 85)).recovery(0.9).iloc[0]
    assert row["upper_bound"] and row["usable"] == len(designs) and not isinstance(row["verdict"], str)


def test_designs_whose_reads_are_all_too_short_to_assign_are_not_taken_for_lost(tmp_path):
    designs = POOL[:68] + ["".join(POOL[k : k + 3]) for k in range(68, 80, 3)]
    row = profiled(tmp_path, designs, _of_fixed_length(np.random.default_rng(4), designs, 120)).recovery(70).iloc[0]
    assert row["upper_bound"] and (row["missing"], row["usable"]) == (4, 72) and not isinstance(row["verdict"], str)
    row = profiled(tmp_path, designs, _of_fixed_length(np.random.default_rng(4), POOL[:68], 120)).recovery(70).iloc[0]
    assert not row["upper_bound"] and (row["missing"], row["usable"]) == (4, 68)


def test_an_end_that_few_reads_reach_is_no_error_in_the_molecules(tmp_path):
    reads = noisy_reads(np.random.default_rng(4), POOL, 2400, 0.003, 0.003)
    reads = [(read if k % 20 else reverse_complement(read))[:75] for k, read in enumerate(reads)]
    row = profiled(tmp_path, POOL, reads).recovery().iloc[0]
    assert row["few_reads"] == len(POOL) - row["exact"] > 10 and row["in_molecules"] == 0


def test_real_nanopore_reads_beat_the_published_itr(validation_data, tmp_path):
    folder = validation_data / "raw-reads/nanopore"
    damagepath.profile(next(folder.glob("designs*")), next(folder.glob("reads*")), tmp_path)
    decoder = decoder_of(stored := Stored(tmp_path), "library", read_pool(stored), seed=1)
    counts = decoder.clusters.counts()
    exact = {k: np.mean(decoder.read(k * (counts >= k))[0][counts >= k] == 0) for k in (2, 4, 6, 10)}
    assert exact[2] < 0.2 and exact[4] >= 0.6 and exact[6] >= 0.84 and exact[10] >= 0.94


def test_real_merged_pairs_all_come_back(validation_data):
    folder = validation_data / "raw-reads/miseq-pairs"
    results = damagepath.profile(next(folder.glob("designs*")), folder / "R1.fastq.gz", reads2=folder / "R2.fastq.gz")
    assert results.recovery()["exact"].item() == 247
