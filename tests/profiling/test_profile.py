"""The profile's tables against planted errors, and the scores against planted rates and real pools."""

import json
import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from damagepath import DamagepathError, Scorer
from damagepath import profile as profile_in_python
from damagepath.cli import main
from damagepath.files.tables import read_table
from damagepath.profiling.coverage import depth_for_nearly_all
from damagepath.scoring.features import DesignFeatures
from damagepath.scoring.skill import twin_families
from damagepath.simulate.world import random_pool
from damagepath.sites.counts import Sites
from tests.helpers import ROOT, assert_same_tables, fastq, raw, write_designs
from tests.independent import noisy_reads

POOL = random_pool(600, seed=5, length=80)


def chances(design):
    """For each base: deleted, turned into T, and followed by an inserted C."""
    padded = f"-{design}-"
    return [
        (
            0.03 if padded[k : k + 3] == "AGT" else 0.002,
            0.01 * (base == "C") + 0.03 * (padded[k : k + 3] == "GGG"),
            0.001,
        )
        for k, base in enumerate(design)
    ]


def molecule(design, rng):
    letters = []
    for base, (deleted, changed, inserted) in zip(design, chances(design), strict=True):
        draw = rng.random()
        letters += ["" if draw < deleted else "T" if draw < deleted + changed else base, "C" * (draw > 1 - inserted)]
    return "".join(letters)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """d0 was ordered with another base than its file has, and d1 to d3 are absent. GC raises the depth."""
    folder, rng = tmp_path_factory.mktemp("profile"), random.Random(1)
    made = [POOL[0][:40] + "AC"[POOL[0][40] == "A"] + POOL[0][41:], *POOL[4:]]
    weights = [np.exp(4 * (design.count("G") + design.count("C")) / 80) for design in made]
    for name, count in (("deep", 40_000), ("shallow", 3000)):
        (folder / f"{name}.fq").write_text(fastq([raw(molecule(d, rng)) for d in rng.choices(made, weights, k=count)]))
    (folder / "samples.txt").write_text("library reads\ndeep deep.fq\nshallow shallow.fq\n")
    designs = write_designs(folder / "d.fa", POOL)
    results = profile_in_python(designs, samples=folder / "samples.txt", out=folder / "out")
    results.write_report(folder / "out/report.html")
    return folder / "out"


def deep(out, name):
    return read_table(out / f"{name}.parquet").query("library == 'deep'")


def test_the_spectrum_recovers_the_planted_rates(out):
    table = deep(out, "profile/site_spectrum").set_index(["type", "context"])
    assert table["rate"]["del", "AGT"] == pytest.approx(0.03, rel=0.1)
    assert table["rate"]["Tv", "GGG"] == pytest.approx(0.03, rel=0.1)
    of_c = table.loc["Ti"][table.loc["Ti"].index.str[1] == "C"]
    assert (of_c["low"].lt(0.01) & of_c["high"].gt(0.01)).sum() >= 13
    assert "single-base deletions in AGT" in (out / "report.html").read_text()


def test_errors_by_base_and_homopolymer_recover_them_too(out):
    rates = deep(out, "profile/error_bases").set_index(["ref", "alt"])["rate"]
    expected = {
        ("C", "T"): 0.01,
        ("G", "T"): 0.03 / 16,
        ("G", "-"): 0.002 + 0.028 / 16,
        ("A", "-"): 0.002,
        ("-", "C"): 0.001,
    }
    assert dict(rates[list(expected)]) == pytest.approx(expected, rel=0.12)
    assert rates.drop([*expected, ("C", "-"), ("T", "-")]).max() < 1e-4
    runs = deep(out, "profile/homopolymers").query("group == 'substitutions'").set_index("length")["rate"]
    assert list(runs[[1, 3, 4]]) == pytest.approx([0.0025, 0.0025 + 0.03 / 12, 0.0025 + 0.03 / 8], rel=0.15)


def test_independent_errors_are_poisson_and_seldom_runs(out):
    counts, lengths = deep(out, "profile/errors_a_read"), read_table(out / "libraries/deep/lengths.parquet")
    assert list(counts["reads"][:3]) == pytest.approx(list(counts["expected"][:3]), rel=0.03)
    assert deep(out, "profile/deletion_runs")["share"].iloc[0] > 0.98
    assert lengths.query("reads > 0")[["length", "reads"]].to_numpy().tolist() == [[150, 40_000]]
    assert np.average(lengths["length"], weights=lengths["inserts"]) == pytest.approx(
        80 * (1 + 0.001 - 0.00243), abs=0.02
    )


def test_coverage_follows_gc_and_counts_its_dropouts(out):
    by_gc, even = deep(out, "profile/coverage_gc"), deep(out, "profile/evenness").iloc[0]
    assert np.polyfit(by_gc["gc"], np.log(by_gc["depth"]), 1)[0] == pytest.approx(4, abs=0.4)
    assert even["no_reads"] == 3 and even["cv"] == pytest.approx(4 * 0.056, abs=0.04)


@pytest.mark.parametrize(
    "mean, spread, basis", [(40, 0.5, "interpolated"), (5, 0.4, "extrapolated"), (2, 1, "beyond the data")]
)
def test_the_depth_for_99_percent_is_the_true_one_or_is_not_given(mean, spread, basis):
    rng = np.random.default_rng(0)
    expected = mean * rng.lognormal(0, spread, 30_000)
    factor, found = depth_for_nearly_all(rng.poisson(expected))
    assert found == basis
    assert (
        np.isnan(factor)
        if basis.startswith("beyond")
        else np.exp(-factor * expected).mean() == pytest.approx(0.01, abs=0.002)
    )


def test_only_the_misordered_design_is_flagged_and_few_reads_are_shrunk(out):
    oligos = read_table(out / "oligos.parquet")
    flagged = deep(out, "oligos").dropna(subset="shared_error")
    assert len(oligos) == 1200 and list(flagged["oligo"]) == ["d0"] and flagged["shared_error"].item().endswith("at 41")
    shallow = oligos.query("library == 'shallow' and reads > 0 and oligo != 'd0'")
    truth = [np.sum(chances(POOL[int(name[1:])])) / 80 for name in shallow["oligo"]]
    assert (shallow["error_rate"] - truth).std() < 0.5 * (shallow["observed_error_rate"] - truth).std()


@pytest.mark.slow
def test_multiqc_shows_the_libraries(out, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    subprocess.run([tmp_path / "venv/bin/pip", "install", "--quiet", "multiqc==1.35"], check=True)
    subprocess.run(
        [tmp_path / "venv/bin/multiqc", "--strict", "--no-version-check", "--no-ai", "-o", tmp_path, out], check=True
    )
    shown = json.loads((tmp_path / "multiqc_data/multiqc_data.json").read_text())["report_saved_raw_data"]
    (table,) = (table for name, table in shown.items() if "damagepath" in name)
    assert table["deep"]["deletion_rate"] == pytest.approx(100 * deep(out, "accounting")["deletion_rate"].item())
    assert set(table) == {"deep", "shallow"}


@pytest.fixture(scope="module")
def scorer(out):
    return Scorer(out)


def test_new_designs_get_their_true_expected_errors(scorer):
    candidates = random_pool(300, seed=6, length=80)
    scores, truth = scorer.score(candidates), np.array([np.sum(chances(design), axis=0) for design in candidates])
    found = scores[["deletions", "substitutions", "insertions"]].to_numpy()
    assert found.mean(axis=0) == pytest.approx(truth.mean(axis=0), rel=0.08)
    assert np.corrcoef(scores["errors"], truth.sum(axis=1))[0, 1] > 0.95 and scores["familiar"].mean() > 0.95
    skill = scorer.skill.set_index("measure").loc["deletions"]
    assert skill["correlation"] == pytest.approx(skill["ceiling"], abs=0.08) and skill["gc_rule"] < skill["low"]
    assert "but next to nothing of their insertions" in str(scorer).splitlines()[0]


def test_the_costliest_stretch_is_the_planted_one(scorer):
    design = POOL[7].replace("AGT", "AAT").replace("GGG", "GAG")
    design = design[:30] + "AGTAGT" + design[36:]
    row, sites = scorer.score({"mine": design.lower()}).iloc[0], scorer.sites(design)
    assert row["oligo"] == "mine" and "GTAG" in row["worst_stretch"] and 26 <= row["worst_start"] <= 31
    assert sites["errors"].sum() == pytest.approx(row["errors"], rel=1e-4)


def test_designs_of_another_code_are_not_familiar(scorer):
    rng = np.random.default_rng(0)
    without_repeats = ["".join("ACGT"[k] for k in rng.integers(1, 4, 80).cumsum() % 4) for _ in range(50)]
    rich = ["".join(rng.choice(list("ACGT"), 80, p=[0.1, 0.4, 0.4, 0.1])) for _ in range(50)]
    assert not scorer.score([*without_repeats, *rich, *random_pool(5, 1, length=200)])["familiar"].any()


def test_a_new_header_costs_only_its_own_bases(scorer):
    known, header = random_pool(300, seed=7, length=80), "TTTTTTTTTT"
    model = scorer._model.errors.model.familiarity
    plain, headed = (model.judge(DesignFeatures.of(Sites(each))) for each in (known, [header + d[10:] for d in known]))
    assert np.corrcoef(plain.columns[:, -40:].ravel(), headed.columns[:, -40:].ravel())[0, 1] > 0.95
    assert np.corrcoef(plain.columns[:, 6], headed.columns[:, 6])[0, 1] > 0.85
    why = scorer.score([header + known[0][10:], "GC" * 20 + known[0][40:]])["unfamiliar_because"]
    assert "a homopolymer of over" in why[0] and "GC content over" in why[1]


def test_near_twins_are_one_family_but_a_shared_primer_makes_none():
    rng, primer = random.Random(0), "ACGTTGCAAGGTCCATAGGC"
    twins = ["".join(rng.choice("ACGT") if k in (11, 38, 61) else base for k, base in enumerate(d)) for d in POOL[:50]]
    families = twin_families(Sites(primer + design + primer[::-1] for design in POOL + twins))
    assert (families[:50] == families[600:]).all() and max(Counter(families[:600]).values()) <= 3


def test_the_command_scores_any_design_file_and_says_what_it_cannot(out, scorer, tmp_path, capsys):
    (tmp_path / "new.csv").write_text(f"name;sequence\n=a;{POOL[9]}\n<b>;{POOL[9]}\nodd;{'AC' * 40}\n")
    command = ["score", "--designs", str(tmp_path / "new.csv"), "--out", str(tmp_path), "--model"]
    assert main([*command, str(out)]) == 0 and "One is unlike" in capsys.readouterr().out
    expected = scorer.score({"=a": POOL[9], "<b>": POOL[9], "odd": "AC" * 40})
    pd.testing.assert_frame_equal(read_table(tmp_path / "scores.parquet"), expected, check_dtype=False)
    assert "<td><b>" not in (tmp_path / "scores.html").read_text()
    assert main([*command, str(tmp_path)]) == 2 and "not the output of" in capsys.readouterr().err
    with pytest.raises(DamagepathError, match="unlike 2"):
        scorer.score([POOL[0], POOL[1][:-1] + "N"])


def test_a_folder_of_the_first_release_is_told_what_to_run():
    with pytest.raises(DamagepathError, match=r"earlier version.*Run `damagepath profile`"):
        Scorer(ROOT / "tests/data/format-1")


def test_blocks_of_designs_give_the_tables_of_the_whole_pool(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    pool = random_pool(60, seed=1) + random_pool(60, seed=2, length=80)
    reads = noisy_reads(rng, pool[:60], 2000, 0.01, 0.01, 0.005) + noisy_reads(rng, pool[60:], 2000, 0.02, 0.01)
    (tmp_path / "r.fq").write_text(fastq([*reads, *[pool[100][:40] + pool[100][41:]] * 200]))
    whole = profile_in_python(pool, tmp_path / "r.fq", tmp_path / "whole")
    monkeypatch.setattr("damagepath.designs.contexts._BLOCK_BASES", 2500)
    profile_in_python(pool, tmp_path / "r.fq", tmp_path / "blocks")
    assert_same_tables(tmp_path / "whole", tmp_path / "blocks", exact=False)
    assert whole.table("oligos").dropna(subset="shared_error")["oligo"].tolist() == ["101"]
