"""`damagepath.profile`, `run` and `load`."""

import html
import random
import shutil
import tempfile
import threading
from pathlib import Path

import pandas as pd
import pytest

import damagepath
from damagepath import DamagepathError
from damagepath.files.tables import read_metadata, read_table
from damagepath.mode import OF_FORECAST, OF_RECOVERY
from damagepath.outputs import table_path
from damagepath.reads.alignment.aligner import DesignIndex
from damagepath.simulate.world import random_pool
from tests import helpers
from tests.helpers import ROOT, fastq, write_designs

DESIGNS = random_pool(60, seed=3)
TIMES = {"start": 0, "aged-a": 7, "aged-b": 7}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("lab"), random.Random(0)
    write_designs(folder / "d.fa", DESIGNS)
    for name in TIMES:
        reads = ["".join(base for base in design if rng.random() > 0.005) for design in rng.choices(DESIGNS, k=1500)]
        (folder / f"{name}.fq").write_text(fastq(reads))
    (folder / "s.csv").write_text("library,time,reads\n" + "".join(f"{n},{t},{n}.fq\n" for n, t in TIMES.items()))
    return folder


def test_the_function_gives_the_commands_tables_and_answers(lab, tmp_path, monkeypatch):
    (tmp_path / "c.yaml").write_text("reads: {subsample: 1200}")
    inputs = ("--designs", lab / "d.fa", "--samples", lab / "s.csv", "--config", tmp_path / "c.yaml")
    said = helpers.damagepath("profile", *inputs, "--out", tmp_path / "command").stderr
    indexed, index = [], DesignIndex.__init__
    monkeypatch.setattr(DesignIndex, "__init__", lambda *arguments: indexed.append(index(*arguments)))
    results = damagepath.profile(lab / "d.fa", samples=lab / "s.csv", out=tmp_path / "function", subsample=1200)
    command, later = (
        damagepath.load(tmp_path / "command"),
        set(damagepath.load(tmp_path / "command").tables) - set(results.tables),
    )
    assert later == {"consensus", "thinned", *OF_RECOVERY, *OF_FORECAST}

    def assert_same():
        for name in command.tables:
            pd.testing.assert_frame_equal(command.table(name), results.table(name), check_exact=True, obj=name)

    assert_same()
    assert not (tmp_path / "function/recovery").exists()
    assert len(indexed) == 1 and not list((tmp_path / "function").rglob("*.png"))
    assert len(results.answers) == 5 and all(f"{question} {text}" in said for question, text in results.answers.items())
    assert results.answers == damagepath.load(tmp_path / "command").answers
    assert len(damagepath.Scorer(tmp_path / "function").score(DESIGNS[:2])) == 2

    # Snakemake's notes no longer describe these tables, though its settings are the same.
    damagepath.profile(lab / "d.fa", samples=lab / "s.csv", out=tmp_path / "command", subsample=1000)
    assert not (tmp_path / "command/report.html").exists()
    damagepath.load(tmp_path / "command").write_report(tmp_path / "command/report.html")
    assert helpers.damagepath("profile", *inputs, "--out", tmp_path / "command").returncode == 0
    assert_same()


def test_a_loop_leaves_no_file_lock_or_thread(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    damagepath.profile(DESIGNS, lab / "start.fq", cores=2)
    threads, handles = threading.active_count(), len(list(Path("/dev/fd").iterdir()))
    found = [damagepath.profile(DESIGNS, lab / "start.fq", cores=2, subsample=size) for size in (500, 700)]
    assert [each.table("accounting")["sampled"].item() for each in found] == [500, 700]
    assert (threading.active_count(), len(list(Path("/dev/fd").iterdir()))) == (threads, handles)
    assert "100.0% of the 500 reads" in repr(found[0]) and found[0].figure("spectrum").axes
    assert not list(tmp_path.iterdir())
    for _ in range(2):
        damagepath.profile(DESIGNS, lab / "start.fq", "out")


def test_tables_come_by_name_path_and_library_and_the_report_overwrites_nothing(lab, tmp_path):
    sheet = pd.DataFrame({"library": ["x", "y"], "reads": [lab / "start.fq", lab / "aged-a.fq"]})
    designs = pd.DataFrame({"name": [f"<b>{k}" for k in range(60)], "sequence": DESIGNS})
    results = damagepath.profile(designs, samples=sheet)
    assert all(isinstance(results.table(name), pd.DataFrame) for name in results.tables) and len(results.tables) > 20
    assert results.table("profile/evenness").equals(results.table("evenness"))
    assert results.table("alignments")["library"].value_counts().to_dict() == {"x": 1500, "y": 1500}
    assert len(results.table("alignments", "y")) == 1500 and len(results.table("oligos", "y")) == 60
    assert "<b>Is every design there? </b>Yes" in results._repr_html_()
    page = results.write_report(tmp_path / "page.html").read_text()
    assert (
        "The damage spectrum" in page and "&lt;b&gt;" in page and list(tmp_path.iterdir()) == [tmp_path / "page.html"]
    )
    (tmp_path / "mine.html").write_text("a month of work")
    for call, cause in (
        (lambda: results.write_report(tmp_path / "mine.html"), "no report of damagepath"),
        (lambda: results.table("oligo"), "Did you mean 'oligos'"),
        (lambda: results.table("errors", "z"), "no library 'z'"),
        (lambda: results.figure("pathways"), "no figure 'pathways'"),
        (lambda: damagepath.profile(designs, lab / "start.fq", subsampel=5), "Did you mean 'subsample'"),
        (lambda: damagepath.profile(designs, lab / "absent.fq"), "does not exist"),
        (lambda: damagepath.profile(designs, 5), "`reads` cannot be"),
        (lambda: damagepath.load(tmp_path), "no folder with results"),
    ):
        with pytest.raises(DamagepathError, match=cause):
            call()


def test_run_takes_tables_in_memory_and_raises_the_commands_error(lab, tmp_path):
    rng = random.Random(1)
    counts = pd.DataFrame(
        {name: [rng.randint(20, 60) for _ in DESIGNS] for name in TIMES}, [f"d{k}" for k in range(60)]
    )
    sheet = pd.DataFrame({"library": list(TIMES), "time": list(TIMES.values())})
    results = damagepath.run(lab / "d.fa", sheet, tmp_path, counts=counts, covariates=[])
    assert list(results.table("predictors")) == ["oligo", "gc"] and results.figure("shares").axes
    page = html.unescape((tmp_path / "report.html").read_text())
    assert results.answers["What did storage change?"] in page.replace("\xa0", " ")
    assert damagepath.profile(lab / "d.fa", counts=counts).table("accounting")["assigned"].tolist() == list(
        counts.sum()
    )
    with pytest.raises(DamagepathError, match=r"^\S+: no column for the library start"):
        damagepath.run(lab / "d.fa", sheet, tmp_path, counts=counts.drop(columns="start"))
    with pytest.raises(DamagepathError, match="did not finish"):
        damagepath.load(tmp_path)


@pytest.mark.parametrize("release", [".", *(path.name for path in (ROOT / "tests/data/format-1").glob("*/"))])
def test_load_opens_the_tables_of_every_release(tmp_path, release):
    samples = {
        read_metadata(path)["table"]: path for path in (ROOT / "tests/data/format-1" / release).glob("*.parquet")
    }
    library = read_table(samples["accounting"])["library"][0] if "accounting" in samples else None
    places = {kind: table_path(kind).replace("{library}", library or "{") for kind in samples}
    places = {kind: place for kind, place in places.items() if "{" not in place}
    for kind, place in places.items():
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(samples[kind], tmp_path / place)
    results = damagepath.load(tmp_path)
    assert results.tables == sorted(places) and repr(results)
    assert all(results.table(kind).equals(read_table(samples[kind])) for kind in places)
