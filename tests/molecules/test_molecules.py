"""Molecules counted from reads, and what follows from them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from damagepath.checks.noise import noise
from damagepath.cohort.outcome import CohortReads, Distances
from damagepath.effects.reliability import Variances
from damagepath.molecules.copies import Copies
from tests.experiments import counted_and_true, molecules_in
from tests.helpers import read_stage
from tests.simulators.molecules import Copying


@pytest.mark.parametrize("molecules", [2, 12, 60])
def test_molecules_are_counted_in_spite_of_hot_spots_and_uneven_amplification(tmp_path, molecules):
    found, truth = counted_and_true(tmp_path, Copying(molecules, hot_spots=1.5), seed=1)
    assert 1 / 1.3 < found["molecules"] / truth < 1.3
    assert found["molecules_low"] < found["molecules"] < found["molecules_high"] < 2 * found["molecules_low"]
    assert found["molecular_substitutions"] == pytest.approx(4 / 7, abs=0.12)


def test_hot_spots_alone_are_not_taken_for_molecules(tmp_path):
    many = Copying(100_000, reads=40, hot_spots=2.0, amplification=0)
    found, _ = counted_and_true(tmp_path, many, seed=1, designs=300)
    assert np.isnan(found["molecules"]) and found["molecules_low"] > 10


def test_where_the_indels_may_be_the_sequencers_no_large_number_is_claimed(tmp_path):
    noisy = replace(Copying(4, reads=40), synthesis=(0.001, 0.001, 0.0002), sequencer=(0.02, 0.015, 0.015))
    found, truth = counted_and_true(tmp_path, noisy, seed=1, designs=300)
    assert found["molecules_low"] <= truth and not found["molecules"] > 1.3 * truth


def test_real_reads_of_ten_copies_and_real_nanopore_reads(tmp_path, validation_data):
    series, nanopore = validation_data / "dilution-series", validation_data / "raw-reads/nanopore"
    found = molecules_in(read_stage(tmp_path, series / "designs.fasta", series / "copies10.fasta.gz"))
    assert 5 < found["molecules"] < 12 and found["molecules_slope"] > 0.8
    found = molecules_in(read_stage(tmp_path, nanopore / "designs.txt", nanopore / "reads.fasta.gz"))
    assert np.isnan(found["molecules"]) and found["molecules_low"] == 1


def test_real_reads_have_as_many_molecules_as_their_random_barcodes_show(tmp_path, validation_data):
    data = validation_data / "raw-reads/allele-pairs"
    published = pd.read_csv(data / "published-mapped.tsv.gz", sep="\t", header=None, usecols=[1, 3, 10])
    passed = published.set_axis(["barcode", "design", "verdict"], axis="columns").query("verdict == 'PASS'")
    of_design, of_molecule = (passed.value_counts(columns) for columns in (["design"], ["design", "barcode"]))
    truth = (of_design * (of_design - 1)).sum() / (of_molecule * (of_molecule - 1)).sum()
    tables = read_stage(tmp_path, data / "designs.fasta.gz", data / "R1.fastq.gz", mates=data / "R2.fastq.gz")
    found = molecules_in(tables)
    assert found["molecules_low"] < truth < found["molecules_high"] < 1.5 * truth


def copies(molecules, designs, **shares):
    return Copies(np.full(designs, 1 / molecules), **shares)


def test_replicates_have_molecules_of_their_own():
    row = {"molecules": 5, "molecules_high": 6, "molecules_depth": 50, "molecules_slope": 0, "molecular_indels": 1}
    row |= {"molecular_substitutions": 0.5, "deletion_rate": 0.01, "insertion_rate": 0, "substitution_rate": 0.01}
    pooled = Copies.of(pd.DataFrame([row] * 3), np.full((3, 1), 1000))
    assert pooled.same.item() == pytest.approx(1 / 15, rel=0.01) and pooled.distance == 0.75


def test_reliability_is_the_correlation_with_a_second_draw_of_molecules():
    rng = np.random.default_rng(0)
    rates = rng.lognormal(0, 0.3, (8000, 1))
    one, other = (np.take_along_axis(rng.poisson(rates, (8000, 8)), rng.integers(8, size=(8000, 60)), 1) for _ in "ab")
    moments, truth = (
        (np.full(8000, 60), one.sum(axis=1), (one**2).sum(axis=1)),
        np.corrcoef(one.mean(1), other.mean(1))[0, 1],
    )
    counted = Variances.of(*moments, correlation=1 / 8)
    assert counted.reliability(moments[0]) == pytest.approx(truth, abs=0.03) and np.isnan(counted.reads_needed())
    assert Variances.of(*moments).reliability(moments[0]) > truth + 0.3


@pytest.mark.parametrize("molecules", [4, 8, 30])
def test_the_failures_that_few_molecules_give_are_expected(molecules):
    rng, n = np.random.default_rng(0), 6000
    rates = 1.3 * rng.lognormal(0, 0.25, (n, 1))

    def library(count):
        made = rng.poisson(rates, (n, count))
        reads = np.take_along_axis(made, rng.integers(count, size=(n, 80)), 1) + rng.poisson(0.5, (n, 80))
        return Distances(np.repeat(np.arange(n), 80), reads.ravel(), np.ones(80 * n), np.full(n, 100))

    libraries = pd.DataFrame({"library": list("abc"), "time": [0, 1, 2], "role": ["baseline", "followup", "followup"]})
    distances = {"a": library(2000), "b": library(molecules), "c": library(molecules)}
    start = distances["a"]
    half_b = Distances(start.oligo[::2], start.distance[::2], start.reads[::2], start.lengths)
    few = copies(molecules, n, distance=1.3 / 1.8)
    table = noise(CohortReads(pd.DataFrame(), half_b, libraries, distances, {"b": few, "c": few}), 0.03, 0.3)
    observed, plain, copied = table[["new_failures", "new_expected", "new_expected_molecules"]].sum()
    assert copied == pytest.approx(observed, rel=0.2) and plain < 0.7 * observed


@pytest.mark.parametrize("copies", [2, 5, 10, 25])
def test_real_molecules_of_a_good_synthesis_are_counted(tmp_path, validation_data, copies):
    folder = validation_data / "clean-dilution"
    found = molecules_in(read_stage(tmp_path, folder / "designs.fasta", folder / f"copies{copies}.fasta.gz"))
    assert 1 / 1.7 < found["molecules"] / copies < 1.7 and found["molecules_high"] < 3 * found["molecules_low"]


def test_the_sequencers_indels_are_not_taken_for_further_molecules(tmp_path):
    found, truth = counted_and_true(tmp_path, replace(Copying(10), sequencer=(0.001, 0.003, 0.0005)), seed=1)
    assert found["molecules_low"] < truth < found["molecules_high"] < 1.6 * truth
