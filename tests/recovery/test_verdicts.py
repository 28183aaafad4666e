"""Verdicts, causes and depths, against planted losses and real decodings."""

import numpy as np
import pandas as pd
import pytest
import yaml

import damagepath
from damagepath import DamagepathError
from damagepath.files.tables import read_table
from damagepath.simulate.world import random_pool
from tests import helpers
from tests.independent import noisy_reads
from tests.recovery.test_consensus import profiled
from tests.recovery.worlds import analyse, claims
from tests.simulators.losses import write_series

POOL = random_pool(200, seed=6)
SHEET = pd.DataFrame({"name": [f"d{k}" for k in range(200)], "sequence": POOL, "file": ["=a"] * 100 + ["b"] * 100})


def _spoilt(design):
    return design[:30] + {"A": "C"}.get(design[30], "A") + design[31:]


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """The first file has 20 absent designs, 10 with an error in their molecules, and 5 with one wrong read."""
    rng = np.random.default_rng(0)
    made = [*map(_spoilt, POOL[20:30]), *POOL[35:]]
    reads = [read for design in made for read in noisy_reads(rng, [design], 25, 0.002, 0.003)]
    return profiled(tmp_path_factory.mktemp("planted"), SHEET, reads + list(map(_spoilt, POOL[30:35])))


def test_each_file_has_its_losses_by_cause_and_its_verdict(planted):
    table = planted.recovery(needed=90, corrects=0)
    columns = ["file", "exact", "missing", "few_reads", "in_molecules", "margin", "verdict", "depth_basis"]
    assert table[columns].to_numpy().tolist() == [
        ["=a", 65, 20, 5, 10, -25, "unreadable", "beyond the data"],
        ["b", 100, 0, 0, 0, 10, "readable", "measured"],
    ]
    assert planted.table("recovery/designs")["cause"].value_counts().to_dict() == {
        "no_read": 20,
        "molecules": 10,
        "few_reads": 5,
    }
    assert planted.recovery(needed=0.78, corrects=1)[["usable", "verdict"]].iloc[0].tolist() == [80, "marginal"]
    assert "marginal in file =a" in planted.answers["Can the file still be read?"]


def test_of_files_that_fare_alike_none_is_called_the_best(tmp_path):
    assert profiled(tmp_path, SHEET, POOL * 5).answers["Can the file still be read?"].startswith("The 2 files fare")


def test_no_depth_mends_designs_that_are_absent_or_wrong(tmp_path):
    reads = noisy_reads(np.random.default_rng(1), [*map(_spoilt, POOL[:30]), *POOL[60:]], 5000, 0.002, 0.003)
    results = profiled(tmp_path, POOL, reads, needed=160)
    assert results.recovery()["depth_basis"].item() == "no depth" and "No depth will" in repr(results)


@pytest.mark.parametrize(
    "designs, reads, advice",
    [
        ("nanopore/designs.txt", "nanopore/reads.fasta.gz", "More reads would help little"),
        ("crispr-guides/library.txt", "crispr-guides/reads.fastq.gz", "Sequence more deeply"),
    ],
)
def test_more_reads_are_advised_only_where_they_would_bring_designs_back(validation_data, designs, reads, advice):
    assert advice in repr(damagepath.profile(*(validation_data / "raw-reads" / name for name in (designs, reads))))


def test_the_depth_that_is_advised_is_the_one_at_which_fresh_reads_do(tmp_path):
    pool, rng = random_pool(1500, seed=7), np.random.default_rng(2)
    uneven = list(np.repeat(pool, np.ceil(rng.lognormal(2, 0.6, len(pool))).astype(int)))

    def at(reads):
        return profiled(tmp_path, pool, noisy_reads(rng, uneven, int(reads), 0.005, 0.005)).recovery(needed=0.8).iloc[0]

    for library, basis in ((at(30_000), "measured"), (at(6000), "extrapolated")):
        assert library["depth_basis"] == basis and at(library["reads_needed"])["usable"] == pytest.approx(1200, abs=45)


def test_counts_give_only_an_upper_bound():
    counts = pd.DataFrame({"oligo": SHEET["name"], "x": np.where(np.arange(200) < 30, 0, 5 + np.arange(200) % 17)})
    results = damagepath.profile(SHEET, counts=counts)
    table = results.recovery(needed=80)
    assert table["usable"].tolist() == [70, 100] and table["exact"].isna().all() and table["upper_bound"].all()
    assert table["verdict"].fillna("").tolist() == ["unreadable", ""]
    assert "upper bound" in results.answers["Can the file still be read?"]


@pytest.mark.parametrize(
    "given, message",
    [
        ({"needed": 101}, "file =a has 100"),
        ({"needed": 7.5}, "whole number"),
        ({"corrects": -1}, "corrects"),
        ({"file": "fil"}, "Did you mean 'file'"),
    ],
)
def test_a_code_that_cannot_be_is_refused(planted, given, message):
    with pytest.raises(DamagepathError, match=message):
        planted.recovery(**given)


def test_the_consensus_is_exported_and_replaces_no_file(planted, tmp_path):
    lines = planted.write_consensus(tmp_path / "c.fa").read_text().splitlines()
    assert lines[:2] == [">d20 reads=25", _spoilt(POOL[20])] and len(lines) == 360
    with pytest.raises(DamagepathError, match="exists"):
        planted.write_consensus(tmp_path / "c.fa")


def test_no_verdict_contradicts_a_real_decoding(validation_data):
    folder = validation_data / "decoded-files"
    results = damagepath.profile(folder / "designs.fasta", samples=folder / "samples.tsv")
    table = results.recovery(needed=742, corrects=1)
    verdicts = table.groupby(table["library"].str.partition("-")[0])["verdict"].agg(set)
    assert "unreadable" in verdicts["copies5"] and "readable" not in verdicts["copies5"]
    assert verdicts["copies10"] == {"marginal"} and set.union(*verdicts[["copies25", "copies50", "copies1000"]]) == {
        "readable"
    }


@pytest.mark.parametrize(
    "kind, expected", [("baseline only", {"total", "mediated"}), ("ageing only", {"total", "direct"})]
)
def test_real_loss_is_put_down_to_its_true_cause(tmp_path, kind, expected):
    stored = analyse(tmp_path, kind, seed=1)
    assert claims(stored) - {"pathway"} == expected
    # No design is dropped for a shallow follow-up, and each fails when its consensus first does.
    outcome = stored.read("outcome").query("status == 'analysed'").set_index("oligo")
    lost = [read_table(stored.of("consensus", name)).set_index("oligo")["distance"] != 0 for name in ("t1", "t2")]
    assert outcome["event"].astype(bool).equals((lost[0] | lost[1])[outcome.index])
    assert (outcome["time"][lost[0]] == 1).all() and stored.read("coverage").query("past_qc")["reads"].between(
        1, 29
    ).any()


def test_the_command_runs_on_real_loss(tmp_path):
    designs, sheet = write_series(tmp_path, "ageing only", 2, designs=500)
    sheet.to_csv(tmp_path / "s.csv", index=False)
    (tmp_path / "c.yaml").write_text(yaml.safe_dump({"cohort": {"failure": "recovery"}, "checks": {"repeats": 1}}))
    inputs = ("--designs", helpers.write_designs(tmp_path / "d.fa", designs), "--samples", tmp_path / "s.csv")
    result = helpers.damagepath(
        "run", *inputs, "--config", tmp_path / "c.yaml", "--needed", "93%", "--out", tmp_path / "o"
    )
    assert result.returncode == 0 and "readable in 1 of the 3 libraries" in result.stderr, result.stderr
    assert "no longer be reconstructed" in (tmp_path / "o/report.html").read_text()
    lost = read_table(tmp_path / "o/storage/course.parquet").query("measure == 'lost'")
    assert (lost["estimate"] > 30).all() and (tmp_path / "o/recovery/consensus/t2.fasta").exists()
