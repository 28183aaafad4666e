"""Mishaps get their own warning, sound experiments get none, and the answers follow."""

import numpy as np
import pandas as pd
import pytest

from damagepath import profile, run
from damagepath.mixups.stage import of_counts
from damagepath.simulate.world import random_pool
from tests import mishaps
from tests.helpers import fastq
from tests.independent import noisy_reads

MIXUPS = {"copy", "swap", "order", "normalised", "jackpot", "design_file", "other_pool"}


@pytest.mark.parametrize("shape", mishaps.SHAPES)
def test_sound_counts_seldom_get_a_warning(shape):
    assert sum(bool(mishaps.of_sound_counts(shape, seed)) for seed in range(60)) <= 3


@pytest.mark.parametrize("name", mishaps.IN_COUNTS)
def test_a_mishap_in_counts_gets_its_own_warning(name):
    assert sum(mishaps.notices_in_counts(name, seed) for seed in range(20)) >= 18


@pytest.mark.parametrize("name", mishaps.IN_READS)
def test_reads_get_the_warning_that_they_deserve(tmp_path, name):
    results, expected = mishaps.profile_of(name, 1, tmp_path), mishaps.IN_READS[name][0]
    found = results.table("warnings").query("kind in @MIXUPS")
    assert set(found["kind"]) == expected
    assert ("in doubt" in results.answers["How many errors do they have?"]) == bool(expected)
    assert ("No context is named" in results.answers["Which sequence is most fragile?"]) == bool(expected)
    for text in found["text"]:
        assert text in repr(results) and any(f"0.{rate}% per base" in text for rate in range(56, 65))


def test_counts_of_both_mates_and_a_table_drawn_down_to_one_depth_are_sound():
    rng = np.random.default_rng(0)
    counts = mishaps.experiment(mishaps.SHAPES["triplicates"], rng)
    whole = counts.reads.copy()
    counts.reads[:] = [rng.multivariate_hypergeometric(row, 20_000) for row in whole]
    assert not of_counts(counts, None).warnings
    counts.reads[:] = rng.binomial(2 * rng.binomial(whole, 0.2), 0.995)
    assert not of_counts(counts, None).warnings


def test_a_library_that_lies_with_another_group_is_named_though_none_took_its_place():
    counts = mishaps.experiment(mishaps.Shape(replicates=4, drifts=(0.3, 0.3)), np.random.default_rng(0))
    counts.libraries.loc[7, "condition"] = "c1"
    (found,) = of_counts(counts, None).warnings
    assert found.kind == "swap" and found.about.startswith("c0-7-3, c0-7-0")


def test_a_copy_is_no_replicate_also_where_the_samples_of_its_file_differ(tmp_path):
    pool, rng = random_pool(60, seed=1), np.random.default_rng(1)
    for name in ("0a", "7a"):
        (tmp_path / f"{name}.fq").write_text(fastq(noisy_reads(rng, pool, 30_000, 0.005, 0.005)))
        (tmp_path / f"{name[0]}b.fq").write_bytes((tmp_path / f"{name}.fq").read_bytes())
    names = ["0a", "0b", "7a", "7b"]
    sheet = pd.DataFrame({"library": names, "time": [0, 0, 7, 7], "reads": [tmp_path / f"{name}.fq" for name in names]})
    results = run(pool, sheet, tmp_path / "out", cores=2, subsample=1500)
    assert list(results.table("warnings").query("kind == 'copy'")["about"]) == ["0a, 0b", "7a, 7b"]
    assert list(results.table("visits")["library"]) == ["0a", "7a"] and len(results.table("split")) <= 1500
    assert results.table("shares")["error_from"].item() == "nothing"


def test_normalised_counts_give_no_drift_and_no_worse_condition(tmp_path):
    counts = mishaps.experiment(mishaps.Shape(designs=300, drifts=(0.15, 0.15)), rng := np.random.default_rng(2))
    counts.reads[6:] = rng.binomial(counts.reads[6:], 0.1)
    table = pd.DataFrame(np.rint(1e6 * counts.shares).T, [f"d{k}" for k in range(300)], counts.names)
    results = run(dict(zip(table.index, random_pool(300, 2), strict=True)), counts.libraries, tmp_path, counts=table)
    assert (
        set(results.table("conditions")["measure"]) == {"exposure"} and not results.table("conditions")["worse"].any()
    )
    assert "cannot be told from normalised counts" in results.answers["Which condition kept the shares most even?"]
    assert results.table("evenness")["cv"].isna().all() and " nan" not in (tmp_path / "report.html").read_text()


def test_each_library_has_its_coverage_over_its_own_pool():
    rng, pool = np.random.default_rng(0), random_pool(400, 1)
    counts = pd.DataFrame({"a": rng.poisson(40, 400), "b": rng.poisson(40, 400)}, [f"d{k}" for k in range(400)])
    counts.iloc[100:, 0] = counts.iloc[:100, 1] = counts.iloc[[20, 50, 300]] = 0
    answer = profile(dict(zip(counts.index, pool, strict=True)), counts=counts).answers["Is every design there?"]
    assert "98 of 100 in a, 299 of 300 in b" in answer


@pytest.mark.parametrize("name", ["genscript", "twist", "pcr-cycles", "preservatives"])
def test_real_experiments_get_no_warning(validation_data, name):
    folder = validation_data / "ageing-counts" / name
    designs = folder.with_name("twist" if name == "pcr-cycles" else name) / "designs.fasta.gz"
    assert profile(designs, samples=folder / "samples.tsv", counts=folder / "counts.tsv.gz").table("warnings").empty


@pytest.mark.parametrize("total", [1_000_000, 1_600_000])
@pytest.mark.parametrize("name", ["genscript", "twist"])
def test_real_counts_that_were_scaled_down_are_noticed(validation_data, name, total):
    folder = validation_data / "ageing-counts" / name
    counts = pd.read_csv(folder / "counts.tsv.gz", sep="\t", index_col=0, dtype={"design": str})
    results = profile(folder / "designs.fasta.gz", counts=(total * counts / counts.sum()).round())
    assert list(results.table("warnings")["kind"]) == ["normalised"]


def test_a_design_that_floods_a_library_of_a_count_table_is_named():
    rng, names = np.random.default_rng(0), [f"d{k}" for k in range(200)]
    counts = pd.DataFrame({"a": rng.poisson(30, 200), "b": rng.poisson(30, 200)}, names)
    counts.loc["d7", "b"] = counts["b"].drop("d7").sum()
    found = profile(dict(zip(names, random_pool(200, 1), strict=True)), counts=counts).table("warnings")
    assert list(found["kind"]) == ["jackpot"] and "In b, the design d7 has 50% of the reads" in found["text"].item()


def test_a_wrong_design_file_shows_through_a_noisy_sequencer(tmp_path):
    pool, rng = random_pool(200, 1), np.random.default_rng(1)
    draft = [each[:20] + "".join(rng.choice(list("ACGT"), 8)) + each[28:] for each in pool[:50]] + pool[50:]
    (tmp_path / "r.fq").write_text(fastq(noisy_reads(rng, pool, 4000, 0.03, 0.02, 0.02)))
    assert list(profile(draft, tmp_path / "r.fq").table("warnings")["kind"]) == ["design_file"]
