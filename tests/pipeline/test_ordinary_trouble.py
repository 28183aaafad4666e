"""Blank libraries, a home folder that cannot be written, and a reader that stops reading."""

import os
import random
import subprocess
import sys

import pandas as pd
import pytest

from damagepath.cli import main
from damagepath.files.tables import read_table
from damagepath.simulate.world import random_pool
from tests.helpers import damagepath, fastq, write_designs

DESIGNS = random_pool(60, seed=3)
GOOD = [("start", 0, ""), ("dry-a", 7, "dry"), ("dry-b", 7, "dry"), ("wet-a", 7, "wet"), ("wet-b", 7, "wet")]
PROFILE = ["profile", "--designs", "d.fa", "--reads", "start.fq", "--out", "out"]


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = random.Random(0)
    write_designs(tmp_path / "d.fa", DESIGNS)
    for name, *_ in GOOD:
        reads = ["".join(base for base in design if rng.random() > 0.005) for design in rng.choices(DESIGNS, k=1500)]
        (tmp_path / f"{name}.fq").write_text(fastq(reads))
    (tmp_path / "water.fq").write_text(fastq(random_pool(40, seed=4) + DESIGNS[:3]))
    (tmp_path / "foreign.fq").write_text(fastq(random_pool(1500, seed=5)))
    (tmp_path / "empty.fq").touch()
    return tmp_path


def sheet(rows):
    table = pd.DataFrame(rows, columns=["library", "time", "condition"])
    table.assign(reads=table["library"] + ".fq").to_csv("s.csv", index=False)
    return ["--designs", "d.fa", "--samples", "s.csv"]


def test_blank_libraries_are_left_out_and_named_and_change_nothing(lab):
    assert damagepath("run", *sheet(GOOD), "--out", "good").returncode == 0
    inputs = sheet([("empty", 0, ""), ("foreign", 7, "none"), ("water", 7, "dry"), *GOOD])
    result = damagepath("run", *inputs, "--out", "out")
    assert result.returncode == 0 and "RuntimeWarning" not in result.stderr, result.stderr
    assert all(f"Library {name} is left out" in (lab / "out/report.html").read_text() for name in ("empty", "water"))
    assert "foreign" in result.stderr and " nan" not in result.stderr
    pd.testing.assert_frame_equal(*(read_table(lab / out / "storage/conditions.parquet") for out in ("good", "out")))
    assert read_table(lab / "out/oligos.parquet").query("library == 'empty'")["error_rate"].isna().all()
    assert damagepath("profile", *inputs, "--out", "out").returncode == 0
    assert main(["check", *inputs]) == 0


def test_a_blank_baseline_stops_the_run_if_there_is_no_other(lab):
    inputs = sheet([("water", 0, ""), *GOOD[1:3]])
    result = damagepath("run", *inputs, "--out", "out")
    assert result.returncode == 1 and "no baseline that can be used. Library water" in result.stderr


def test_a_home_that_cannot_be_written_works(lab):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "MPL"))}
    result = damagepath(*PROFILE, env=environment | {"HOME": str(lab / "d.fa")})
    assert result.returncode == 0 and "atplotlib" not in result.stderr, result.stderr


@pytest.mark.parametrize("arguments", [PROFILE, [*PROFILE, "--", "--dry-run"], ["--help"]], ids=len)
def test_a_closed_pipe_is_no_error(lab, arguments):
    closed, pipe = os.pipe()
    os.close(closed)
    assert subprocess.run([sys.executable, "-m", "damagepath", *arguments], stdout=pipe, stderr=pipe).returncode == 0
    assert (lab / "out/report.html").exists() == (arguments == PROFILE)
