"""Simulated reads and forecasts, against real libraries and an independent simulator."""

import gzip

import numpy as np
import pandas as pd
import pytest

import damagepath
from damagepath import DamagepathError, cli
from damagepath.simulate.world import random_pool
from tests.helpers import fastq, write_designs
from tests.simulators.molecules import Copying, copied_reads

POOL = random_pool(400, seed=8, length=110)
RATES = ["deletion_rate", "substitution_rate", "insertion_rate"]


def profile_of(folder, designs, reads, **settings):
    (folder / "r.fq").write_text(fastq(list(reads)))
    return damagepath.profile(designs, folder / "r.fq", **settings)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    profile_of(folder, POOL, copied_reads(POOL, Copying(30, 40, hot_spots=0.5), seed=1)[0], out=folder / "out")
    return folder / "out"


def simulate(model, out, *arguments):
    return cli.main(["simulate", "--model", str(model), "--out", str(out), *map(str, arguments)])


def test_a_seed_gives_one_file_whose_headers_name_design_and_molecule(model, tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert simulate(model, tmp_path / name, "--depth", 20, "--molecules", 4, "--seed", seed) == 0
    one, same, other = ((tmp_path / name / "reads.fastq.gz").read_bytes() for name in "abc")
    assert one == same != other
    lines, reads = gzip.decompress(one).decode().splitlines(), damagepath.load(model).simulate(20, 4)
    assert lines[1::4] == reads["sequence"].tolist() and len(reads) == 8000
    assert [line.split()[1:] for line in lines[::4]] == [
        [f"design={a}", f"molecule={b}"] for a, b in zip(reads["oligo"], reads["molecule"], strict=True)
    ]


def test_the_molecules_that_are_asked_for_are_counted_again(model, tmp_path):
    others = random_pool(600, seed=9, length=110)
    damagepath.load(model).simulate(40, 6, others).pipe(
        lambda reads: profile_of(tmp_path, others, reads["sequence"], out=tmp_path / "o")
    )
    found, own = (damagepath.load(folder).table("accounting").iloc[0] for folder in (tmp_path / "o", model))
    assert found["molecules"] == pytest.approx(6, rel=0.2) and found[RATES].tolist() == pytest.approx(
        own[RATES].tolist(), rel=0.15
    )


def test_the_forecast_holds_for_another_simulators_few_molecules(model, tmp_path):
    reads, effective = copied_reads(POOL, Copying(12, 40, hot_spots=0.5), seed=2)
    curve = damagepath.load(model).table("recovery/forecast").query("own_depth")
    expected = np.interp(effective, curve["molecules"], curve["usable"])
    assert profile_of(tmp_path, POOL, reads).recovery()["exact"].item() / len(POOL) == pytest.approx(expected, abs=0.04)
    assert curve["usable"].iloc[0] < 0.5 and curve["beyond_data"].tolist()[-2:] == [True, True]


def test_what_cannot_be_simulated_is_refused_or_named(model, tmp_path, capsys):
    results = damagepath.load(model)
    for wrong in (
        {"depth": 0},
        {"depth": np.nan},
        {"depth": 1e-9},
        {"depth": 5, "molecules": -1},
        {"depth": 5, "library": "x"},
    ):
        with pytest.raises(DamagepathError):
            results.simulate(**wrong)
    with pytest.raises(DamagepathError, match="count table"):
        damagepath.profile(POOL, counts=pd.DataFrame({"oligo": range(1, 401), "x": np.arange(400) % 23})).simulate(5)
    assert (
        simulate(
            model,
            tmp_path / "o",
            "--depth",
            3,
            "--designs",
            write_designs(tmp_path / "d.fa", ["AT" * 100, "AAAC" * 20]),
        )
        == 0
    )
    assert "Warning: 2 of the designs" in capsys.readouterr().out
    (tmp_path / "reads.fastq.gz").write_text("mine")
    assert simulate(model, tmp_path, "--depth", 3) == 2 and (tmp_path / "reads.fastq.gz").read_text() == "mine"


@pytest.mark.parametrize("name", ["dilution-series", "clean-dilution"])
def test_real_dilutions_are_forecast_from_their_richest_library(validation_data, name):
    results = damagepath.profile(
        validation_data / name / "designs.fasta", samples=validation_data / name / "samples.tsv"
    )
    real, curve = (
        results.recovery().merge(results.table("accounting"), on="library"),
        results.table("forecast").query("own_depth"),
    )
    assert set(curve["library"]) == {"copies1000"}
    for measured, forecast, most in (("exact", "usable", 0.04), ("missing", "missing", 0.03)):
        expected = np.interp(np.log(real["molecules"]), np.log(curve["molecules"]), curve[forecast])
        assert np.abs(real[measured] / real["designs"] - expected).max() < most


def test_the_real_edge_of_readability_lies_between_5_and_25_copies(validation_data):
    folder = validation_data / "decoded-files"
    few, results, enough = (
        damagepath.profile(folder / "designs.fasta", folder / f"copies{k}-0.fasta.gz", needed=742, corrects=1)
        for k in (5, 1000, 25)
    )
    edge = results.table("margins")["molecules_needed"].item()
    assert few.table("accounting")["molecules"].item() < edge < enough.table("accounting")["molecules"].item()
    assert "stays readable down to" in results.answers["How few molecules would do?"]


@pytest.mark.parametrize("name, reads", [("iseq-trimmed", "reads.fastq.gz"), ("nanopore", "reads.fasta.gz")])
def test_simulated_reads_have_the_real_ones_profile(validation_data, tmp_path, name, reads):
    folder = validation_data / "raw-reads" / name
    results = damagepath.profile(designs := next(folder.glob("designs*")), folder / reads, tmp_path)
    real, count = results.table("accounting").iloc[0], len(results.table("designs"))
    assert simulate(tmp_path, tmp_path / "made", "--depth", (real["assigned"] + real["fragments"]) / count) == 0
    made = damagepath.profile(designs, tmp_path / "made/reads.fastq.gz").table("accounting").iloc[0]
    assert made[RATES].tolist() == pytest.approx(real[RATES].tolist(), rel=0.05)
    assert (
        abs(made["error_free"] - real["error_free"]) < 0.03
        and abs(made["designs_seen"] - real["designs_seen"]) < 0.03 * count
    )
