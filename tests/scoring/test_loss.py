"""Loss and the choice of candidates, on a series of counts with a planted motif."""

import re

import numpy as np
import pandas as pd
import pytest

from damagepath import DamagepathError, Scorer
from damagepath.cli import main
from damagepath.files.tables import read_table
from damagepath.scoring.lessons import loss_skill
from damagepath.scoring.loss import learn_loss
from damagepath.scoring.series import ShareSeries, share_series
from tests.helpers import damagepath, write_designs

MOTIF, COST = "GATCC", -2.5


def pool(count, seed):
    """Of unequal lengths, so that a place counts from its own end."""
    rng = np.random.default_rng(seed)
    return ["".join(rng.choice(list("ACGT"), length)) for length in rng.integers(70, 100, count)]


def true_loss(designs):
    return COST * np.array([MOTIF in design[-25:] for design in designs])


def reads(change, rng, start):
    return rng.poisson(start * np.exp(change + rng.normal(0, 0.1, len(start))))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """In `hot` the designs with the motif near their end are lost, and in `cold` nothing changes."""
    folder, designs, rng = tmp_path_factory.mktemp("series"), pool(4000, 0), np.random.default_rng(1)
    start, loss = rng.gamma(8, 15, len(designs)), true_loss(designs)
    plan = [("", 0), *((condition, time) for condition in ("hot", "cold") for time in (3, 6))] * 2
    counts = {f"l{k}": reads(loss * time / 6 * (name == "hot"), rng, start) for k, (name, time) in enumerate(plan)}
    pd.DataFrame(counts, [f"d{k}" for k in range(len(designs))]).to_csv(folder / "counts.csv", index_label="design")
    pd.DataFrame(plan, list(counts), ["condition", "time"]).to_csv(folder / "samples.csv", index_label="library")
    write_designs(folder / "designs.fa", designs)
    files = [f"--{path.stem}={path}" for path in sorted(folder.iterdir())]
    result = damagepath("run", *files, "--out", folder / "out")
    assert result.returncode == 0, result.stderr
    return folder / "out"


@pytest.fixture(scope="module")
def scorer(folder):
    return Scorer(folder)


def test_a_scorer_takes_a_table_or_a_path_and_explains_what_it_cannot_take(scorer, tmp_path):
    designs = pool(4, 9)
    expected = scorer.score({f"d{k}": design for k, design in enumerate(designs)})
    table = pd.DataFrame({"slot": list("aabb"), "Sequence": designs, "Name": expected["oligo"]})
    path = write_designs(tmp_path / "new.fasta", designs)
    for given in (table, table.set_index("Name"), path, str(path)):
        pd.testing.assert_frame_equal(scorer.score(given), expected)
    assert list(scorer.choose(table, "slot")["slot"]) == ["a", "b"]
    for call, cause in (
        (lambda: scorer.sites(designs), "one design, and 4 are given"),
        (lambda: scorer.score(None), "cannot be given as NoneType"),
        (lambda: scorer.score(table[["slot"]]), "Name that one `sequence`"),
        (lambda: scorer.score("missing.fasta"), "does not exist"),
        (lambda: scorer.score([[1, 2]]), "bases of A, C, G and T"),
        (lambda: scorer.choose(designs, 3), "Slots cannot be given as int"),
        (lambda: Scorer(table), "learns from a folder"),
    ):
        with pytest.raises(DamagepathError, match=cause):
            call()


def test_the_report_of_the_run_names_the_motif_for_its_condition_alone(folder):
    motif = read_table(folder / "storage/motifs.parquet").iloc[0]
    assert (motif["condition"], motif["motif"]) == ("hot", MOTIF) and motif["loss"] == pytest.approx(COST, abs=0.5)
    assert 18 <= int(re.fullmatch(r"within the last (\d+) bases", motif["place"])[1]) <= 27
    assert f"Avoid {MOTIF} within the last" in (folder / "report.html").read_text()
    skill = read_table(folder / "storage/loss_skill.parquet").set_index("condition")
    assert skill["high"]["cold"] < 0.1 and 0.85 < skill["correlation"]["hot"] < skill["ceiling"]["hot"]


def test_new_designs_get_their_loss_and_the_stretch_to_change(scorer):
    candidates = pool(2000, 2)
    scores, lost = scorer.score(candidates), true_loss(candidates) < 0
    assert "errors" not in scores and scores["familiar"].mean() > 0.95
    assert scores["loss"][lost].mean() - scores["loss"][~lost].mean() == pytest.approx(COST, abs=0.5)
    assert scores["loss_risk"][lost].mean() > 0.6 and scores["loss_risk"].mean() == pytest.approx(0.02, abs=0.01)
    assert scores["loss_stretch"][lost].str.contains(MOTIF).mean() > 0.9
    design = candidates[np.flatnonzero(lost)[0]]
    assert abs(scorer.sites(design)["loss"].idxmin() - design.rindex(MOTIF)) < 8


def test_where_nothing_is_lost_the_first_line_says_so(folder):
    cold = Scorer(folder, condition="cold")
    assert str(cold).startswith("Sequence predicts next to nothing of which designs lost reads in cold")
    assert cold.motifs.empty and cold.score(pool(200, 3))["loss"].std() < 0.02


def test_a_bias_of_each_library_is_not_taken_for_storage():
    """Every library has a slope in GC of its own, which held-out designs share."""
    designs, clear, skilled = pd.DataFrame({"sequence": pool(600, 4)}), [], []
    gc = designs["sequence"].str.count("[GC]") / designs["sequence"].str.len()
    libraries = pd.DataFrame({"library": list("abcdef"), "time": [0, 0, 0, 1, 1, 1]})
    libraries["role"] = np.where(libraries["time"], "followup", "baseline")
    for rng in map(np.random.default_rng, range(20)):
        counts = np.array([reads(rng.normal(0, 2) * (gc - 0.5), rng, np.full(len(gc), 200)) for _ in range(6)])
        skill = loss_skill(learn_loss(ShareSeries("", libraries, designs, counts, counts.sum(axis=1))))
        skilled.append(skill["low"] > 0.15)
        clear.append(skill["p_libraries"] < 0.005)
    assert sum(skilled) >= 10 and sum(clear) <= 1


def test_the_best_of_each_slot_avoids_the_motif_and_gains_what_is_expected(scorer):
    candidates = pool(3000, 5)
    chosen = scorer.choose(iter(candidates), np.arange(3000) // 3)
    assert list(chosen["slot"]) == list(range(1000)) and (chosen["candidates"] == 3).all()
    assert not true_loss(chosen["sequence"]).any()
    assert chosen["loss_gain"].mean() == pytest.approx(-true_loss(candidates).mean(), rel=0.35)


@pytest.mark.parametrize(
    "slots, by, message",
    [
        (["a"], None, "1 slots for 2 designs"),
        (["a", None], None, "designs 2 have no slot"),
        ("ab", "errors", "cannot choose by"),
    ],
)
def test_misuse_of_the_choice_is_explained(scorer, slots, by, message):
    with pytest.raises(DamagepathError, match=message):
        scorer.choose(pool(2, 0), slots, by)


def test_the_command_chooses_by_a_column_of_the_sheet(folder, tmp_path, capsys):
    good = [design for design in pool(9, 6) if MOTIF not in design][:2]
    rows = [("bad", good[0] + MOTIF + "ACTA", "01"), ("fine", good[0], "01"), ("=only", good[1], "<b>")]
    pd.DataFrame(rows, columns=["name", "sequence", "Block"]).to_csv(tmp_path / "new.csv", index=False)
    command = ["score", f"--model={folder}", f"--designs={tmp_path / 'new.csv'}", f"--out={tmp_path}"]
    assert main([*command, "--slot", "block"]) == 0 and "fewer designs among the worst" in capsys.readouterr().out
    chosen = read_table(tmp_path / "choices.parquet")
    assert chosen[["slot", "oligo"]].to_numpy().tolist() == [["01", "fine"], ["<b>", "=only"]]
    assert "<td><b>" not in (tmp_path / "scores.html").read_text() and (tmp_path / "figures/motifs.pdf").exists()
    assert main([*command, "--slot", "blok"]) == 2 and "Block" in capsys.readouterr().err
    assert main([*command, "--condition", "warm"]) == 2 and "no condition 'warm'" in capsys.readouterr().err


@pytest.mark.parametrize("depths", [(3, 3), (5, 5), (3, 60), (60, 3)], ids=str)
@pytest.mark.parametrize("unevenness, drift", [(0.3, 0), (0.7, 0), (0.3, 0.4)], ids=str)
def test_the_mean_loss_is_right_at_few_reads(depths, unevenness, drift):
    rng, count = np.random.default_rng(0), 20_000
    start = np.exp(rng.normal(0, unevenness, count))
    shares = [share / share.sum() for share in (start, start * np.exp(rng.normal(0, drift, count)))]
    designs = pd.DataFrame({"oligo": range(count), "sequence": "ACGT", "length": 4, "duplicate_of": None})
    libraries = pd.DataFrame({"library": ["a", "b"], "time": [0, 7], "role": ["baseline", "followup"]})
    reads = pd.concat(
        designs[["oligo"]].assign(library=name, reads=rng.multinomial(depth * count, share))
        for name, depth, share in zip("ab", depths, shares, strict=True)
    )
    change = share_series(designs, libraries, reads)[""].last_change()
    assert change.mean() == pytest.approx(np.log(shares[1] / shares[0]).mean(), abs=0.03)
