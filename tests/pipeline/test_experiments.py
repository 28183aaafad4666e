"""Whole runs on experiments: conditions, replicates, count tables and few molecules."""

import numpy as np
import pandas as pd
import pytest
import yaml

from damagepath.cli import main
from damagepath.files.tables import read_table
from damagepath.simulate.reads import simulate_reads
from damagepath.simulate.world import make_world, random_pool
from tests.helpers import damagepath, fastq, write_designs
from tests.simulators.molecules import Copying, copied_reads

ONE_FIT = {"thresholds": {"tau": [0.03], "phi": [0.3]}, "checks": {"repeats": 1}}


def counted(folder, out, command="run"):
    inputs = [
        f"--{name}={folder / file}" for name, file in (("designs", "designs.fasta.gz"), ("counts", "counts.tsv.gz"))
    ]
    result = damagepath(command, *inputs, *[f"--samples={folder / 'samples.tsv'}"] * (command == "run"), "--out", out)
    assert result.returncode == 0, result.stderr
    assert " nan" not in result.stderr and result.stderr.count("need the reads") == 1
    return result.stderr


def test_the_real_preservatives(validation_data, tmp_path):
    said = counted(validation_data / "ageing-counts/preservatives", tmp_path)
    shares = read_table(tmp_path / "storage/shares.parquet").set_index("condition")
    assert list(shares.index[shares["claimed"]]) == ["Sugars 65", "Trehalose 65"] and len(shares) == 15
    assert shares["estimate"][shares["claimed"]].between(0.11, 0.15).all()
    assert read_table(tmp_path / "accounting.parquet")["shallow"].sum() == 15
    page = (tmp_path / "report.html").read_text()
    for words in ("no follow-up: Dried 85, Sugars 85, Trehalose 85", "at baseline too: 162"):
        assert words in said and words in page
    answer = next(line for line in said.splitlines() if "Which condition kept the shares most even?" in line)
    assert "takes qPCR" in answer and "best" not in answer
    assert "how much DNA is left" in page and len(page) < 10e6 and len(said.splitlines()) <= 15


@pytest.mark.parametrize("pool, dropouts", [("genscript", [110, 136, 113, 100, 100]), ("twist", [9, 12, 16, 17, 11])])
def test_real_series_without_replicates_have_the_published_dropouts_and_no_certainty(
    validation_data, tmp_path, pool, dropouts
):
    assert "no clear effect of GC content" in counted(validation_data / "ageing-counts" / pool, tmp_path)
    assert list(read_table(tmp_path / "checks/loss.parquet")["no_reads"]) == dropouts
    trend = read_table(tmp_path / "checks/storage.parquet").iloc[0]
    assert abs(trend["exposure_slope"]) < 3 * trend["exposure_slope_se"]


def test_a_sure_but_small_effect_is_not_called_unclear(validation_data, tmp_path):
    """In the real PCR cycles, GC-rich designs gain a little at every step."""
    folder = validation_data / "ageing-counts/pcr-cycles"
    files = folder.parent / "twist/designs.fasta.gz", folder / "samples.tsv", folder / "counts.tsv.gz"
    said = damagepath("run", *(f"--{path.name.split('.')[0]}={path}" for path in files), "--out", tmp_path).stderr
    assert "The effect of GC content is small" in said and "no clear effect" not in said
    assert not read_table(tmp_path / "storage/shares.parquet")["claimed"].any()


def test_a_profile_of_counts_needs_no_sheet_and_cannot_be_scored(validation_data, tmp_path, capsys):
    folder = validation_data / "ageing-counts/twist"
    counted(folder, tmp_path, "profile")
    assert list(read_table(tmp_path / "profile/evenness.parquet")["no_reads"]) == [9, 12, 16, 17, 11]
    assert (
        main(["score", f"--model={tmp_path}", f"--designs={folder / 'designs.fasta.gz'}", f"--out={tmp_path / 's'}"])
        == 1
    )
    assert "no baseline with a follow-up" in capsys.readouterr().err


def run(folder, pool, rows, out="out", **settings):
    write_designs(folder / "d.fa", pool)
    pd.DataFrame(rows, columns=["library", "time", "condition", "reads"]).to_csv(folder / "s.csv", index=False)
    (folder / "c.yaml").write_text(yaml.safe_dump({"designs": "d.fa", "samples": "s.csv", **ONE_FIT, **settings}))
    result = damagepath("run", "--config", folder / "c.yaml", "--out", folder / out)
    assert result.returncode == 0, result.stderr
    assert " nan" not in result.stderr
    return result.stderr.splitlines()


@pytest.fixture(scope="module")
def experiment(tmp_path_factory):
    """A shared baseline, and two conditions in duplicate. Only `hot` ages, and one of its libraries failed."""
    folder, pool, rows = tmp_path_factory.mktemp("experiment"), random_pool(500, seed=5), []
    world = make_world(pool, 5, planted=False)
    plan = {"start": (0, "", "day0"), "cold": (7, "cold", "day0"), "hot": (7, "hot", "day7")}
    for name, (time, condition, like) in plan.items():
        reads = [row.tobytes().decode() for batch in simulate_reads(world, like, 150_000) for row in batch.letters]
        for k, part in enumerate(np.array_split(np.array(reads), 6)[2 * (name == "cold") :][:2]):
            (folder / f"{name}{k}.fq").write_text(fastq(part))
            rows.append((f"{name}{k}", time, condition, f"{name}{k}.fq"))
    (folder / "failed.fq").write_text(fastq(reads[-200:]))
    rows = [rows[k] for k in (4, 5, 0, 1, 2, 3)] + [("failed", 9, "hot", "failed.fq")]
    return folder, pool, rows, run(folder, pool, rows)


def test_with_reads_each_condition_has_its_effects_and_rates(experiment):
    folder, _, _, said = experiment
    effects = read_table(folder / "out/storage/effects.parquet").set_index("condition")
    own = effects.loc["hot", ["part", "estimate", "se"]].reset_index(drop=True)
    pd.testing.assert_frame_equal(own, read_table(folder / "out/checks/effects.parquet")[own.columns])
    assert effects["events"]["hot"].max() > 2 * effects["events"]["cold"].max() > 0
    rates = read_table(folder / "out/storage/conditions.parquet").query("measure == 'errors'").set_index("condition")
    assert dict(rates["worse"]) == {"hot": True, "cold": False} and rates["low"]["cold"] < 0 < rates["high"]["cold"]
    assert any("Errors rose clearly more in hot than in cold" in line and "takes qPCR" in line for line in said)
    assert any("too few reads" in line and "failed" in line for line in said)


def test_pooled_replicates_give_the_papers_analysis_of_one_library_with_both_files(experiment):
    folder, pool, rows, _ = experiment
    run(
        folder,
        pool,
        [(name[:-1], time, "", file) for name, time, _, file in rows[:4]],
        "lanes",
        checks={"enabled": False},
    )
    for name in ("cohort/split", "cohort/outcome", "cohort/spectrum", "mediation/pathways"):
        pd.testing.assert_frame_equal(*(read_table(folder / out / f"{name}.parquet") for out in ("out", "lanes")))


def test_an_experiment_goes_on_where_the_papers_analysis_has_too_few_events(experiment):
    folder, pool, rows, _ = experiment
    said = run(folder, pool, rows[:6], "few", cohort={"condition": "cold", "phi": 0.8})
    assert any("The paper's analysis is left out. Too few events" in line for line in said)
    assert "Errors rose clearly more in hot than in cold" in (folder / "few/report.html").read_text()
    assert set(read_table(folder / "few/cohort/visits.parquet")["visit"]) == {"start0 + start1", "cold0 + cold1"}


def test_failures_that_come_from_few_molecules_are_put_down_to_them_first(tmp_path):
    pool, rows = random_pool(500, seed=6, length=120), []
    for time, molecules in ((0, 5000), (2, 6), (4, 6)):
        given = Copying(molecules, 70, (0.008, 0.004, 0.001), hot_spots=0, clustering=0.3, amplification=0.3)
        (tmp_path / f"{time}.fq").write_text(fastq(copied_reads(pool, given, time)[0]))
        rows.append((f"day{time}", time, "", f"{time}.fq"))
    run(tmp_path, pool, rows)
    assert "failures come from having too few molecules" in (tmp_path / "out/report.html").read_text()
    table = read_table(tmp_path / "out/checks/noise.parquet")
    assert table["new_expected_molecules"].sum() == pytest.approx(table["new_failures"].sum(), rel=1 / 3)
    counts = read_table(tmp_path / "out/accounting.parquet")
    assert counts["molecules_low"][0] > 100 and counts["molecules"][1:].between(4.5, 7).all()
