"""What a command may replace in its output folder, and what it leaves there."""

import os
import random
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

from damagepath import profile
from damagepath.cli import main
from damagepath.files.record import STATE
from damagepath.files.tables import read_table
from damagepath.outputs import COMMANDS, STEPS, all_of, existing
from damagepath.pipeline.folder import OutputFolder
from damagepath.simulate.world import random_pool
from tests.helpers import assert_same_tables, damagepath, fastq, snakemake, write_designs

PROFILE = ("profile", "--designs", "designs.fasta", "--reads", "start-a.fastq")
SHEET = ("--designs", "designs.fasta", "--samples", "samples.tsv")
MEDIATE = ("mediate", "table.csv", "--time", "t", "--event", "e", "--exposure", "x", "--mediators", "m*")
LIBRARIES = {"start-a": 0, "start-b": 0, "aged-a": 7, "aged-b": 7}
LONG_AGO = (1.5e9, 1.5e9)


def write_reads(path, designs, count, rng):
    def damaged(design):
        return "".join(base for base in design if rng.random() > 0.005)

    path.write_text(fastq([damaged(rng.choice(designs)) for _ in range(count)]))


def write_counts(path, rng):
    counts = [[rng.randint(20, 60) for _ in LIBRARIES] for _ in range(60)]
    pd.DataFrame(counts, [f"d{k}" for k in range(60)], list(LIBRARIES)).to_csv(path, sep="\t", index_label="design")


def write_sheet(path, times):
    path.write_text("library\ttime\treads\n" + "".join(f"{name}\t{t}\t{name}.fastq\n" for name, t in times.items()))


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng, designs = random.Random(0), random_pool(60, seed=3)
    write_designs(tmp_path / "designs.fasta", designs)
    for name in LIBRARIES:
        write_reads(tmp_path / f"{name}.fastq", designs, 1500, rng)
    write_sheet(tmp_path / "samples.tsv", LIBRARIES)
    write_counts(tmp_path / "counts.tsv", rng)
    values = np.random.default_rng(0).exponential(size=(120, 6))
    pd.DataFrame(values, columns=["t", "x", "m1", "m2", "m3", "m4"]).assign(e=1).to_csv("table.csv", index=False)
    return tmp_path


def succeeds(*arguments):
    result = damagepath(*arguments)
    assert result.returncode == 0, result.stderr
    return result


def visible(folder):
    names = (path.relative_to(folder) for path in folder.rglob("*"))
    return {str(name) for name in names if not name.parts[0].startswith(".")}


def contents(folder):
    return {name: (folder / name).read_bytes() for name in visible(folder) if (folder / name).is_file()}


def dates(folder):
    return {name: (folder / name).stat().st_mtime_ns for name in contents(folder)}


def test_inputs_and_the_users_files_stop_a_command_before_any_work(lab):
    designs = (lab / "designs.fasta").read_text().split()[1::2]
    (lab / "oligos.tsv").write_text("name\tsequence\n" + "".join(f"d{k}\t{s}\n" for k, s in enumerate(designs)))
    own = ("report.html", "figures/coverage.pdf", "logs/align/library.log", "profile/evenness.parquet/notes.txt")
    for name in own:
        (lab / name).parent.mkdir(parents=True, exist_ok=True)
        (lab / name).write_text("a month of work")
    before = contents(lab)
    result = damagepath("profile", "--designs", "oligos.tsv", "--reads", "start-a.fastq", "--out", ".")
    assert result.returncode == 2 and "the input oligos.tsv" in result.stderr
    assert all(name.removesuffix("/notes.txt") in result.stderr for name in own) and contents(lab) == before

    given = ("designs=designs.fasta", "samples=samples.tsv", "outdir=.")
    plain = snakemake(lab, "--cores", 1, "--config", *given)
    assert plain.returncode == 2 and "figures/coverage.pdf" in plain.stderr and contents(lab) == before


def test_a_target_outside_the_run_is_guarded_too(lab):
    (lab / "bam").mkdir()
    (lab / "bam/start-a.bam").write_text("aligned by another tool")
    os.utime(lab / "bam/start-a.bam", LONG_AGO)
    given = ("designs=designs.fasta", "samples=samples.tsv", "outdir=.")
    result = snakemake(lab, "bam/start-a.bam", "--cores", 1, "--config", *given)
    assert result.returncode == 2 and "overwrite bam/start-a.bam" in result.stderr and "Traceback" not in result.stderr
    assert (lab / "bam/start-a.bam").read_text() == "aligned by another tool"


def test_only_what_we_wrote_is_replaced_or_removed(lab, capsys):
    profile("designs.fasta", "start-a.fastq", "out")
    out, score = lab / "out", ["score", "--model", "out", "--designs", "designs.fasta", "--out", "out"]
    shutil.copy(out / "errors/library.parquet", out / "errors/kept.parquet")
    for name in ("choices.tsv", "figures/survival.png", "logs/align/bwa.log"):
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text("mine")
    assert main(score) == main(score) == 0
    assert main([*MEDIATE, "--out", "out"]) == 2 and "holds a run" in capsys.readouterr().err

    succeeds("profile", *SHEET, "--out", "out")
    left = visible(out)
    assert {"errors/kept.parquet", "choices.tsv", "figures/survival.png", "logs/align/bwa.log"} <= left
    assert not {"errors/library.parquet", "libraries/library", "scores.tsv", "figures/skill.png"} & left

    edited = (out / "oligos.tsv").read_text().replace("d17", "D17")
    (out / "oligos.tsv").write_text(edited)
    result = damagepath(*PROFILE, "--out", "out")
    assert result.returncode == 2 and "overwrite oligos.tsv," in result.stderr
    assert (out / "oligos.tsv").read_text() == edited


def test_mediate_and_score_keep_their_inputs_and_the_users_files(lab, capsys):
    (lab / "summary.txt").write_text("my notes")
    assert main([*MEDIATE, "--out", "."]) == 2 and "summary.txt" in capsys.readouterr().err
    (lab / "scores.tsv").symlink_to("designs.fasta")
    assert main(["score", "--model", "none", "--designs", "designs.fasta", "--out", "."]) == 2
    assert "the input scores.tsv" in capsys.readouterr().err and (lab / "summary.txt").read_text() == "my notes"


def test_a_folder_without_a_record_is_recognised_by_its_files(lab):
    """As earlier releases left it, or a copy of its visible files."""
    (lab / "bam.yaml").write_text("reads: {export_bam: true}")
    succeeds("run", *SHEET, "--config", "bam.yaml", "--out", "out")
    assert main(["score", "--model", "out", "--designs", "designs.fasta", "--out", "out"]) == 0
    assert main([*MEDIATE, "--out", "fit"]) == 0
    patterns = [name for step in STEPS for name in all_of(step)]
    patterns += [name for files in COMMANDS.values() for name in files.values()]
    for folder in (lab / "out", lab / "fit"):
        assert set(existing(folder, patterns)) == set(contents(folder))
        shutil.rmtree(folder / STATE)
        OutputFolder(folder).check(contents(folder))
    for name in ("report.html", "oligos.tsv", "figures/coverage.pdf", "figures/spectrum.png", "layout.parquet"):
        with (lab / "out" / name).open("w") as file:
            file.write("mine")
        with pytest.raises(ValueError, match=re.escape(name)):
            OutputFolder(lab / "out").check([name])


def test_score_refuses_a_run_that_did_not_finish(lab, capsys):
    profile("designs.fasta", "start-a.fastq", "out")
    write_designs(lab / "designs.fasta", random_pool(60, seed=4))
    assert damagepath(*PROFILE, "--out", "out").returncode == 1
    assert main(["score", "--model", "out", "--designs", "designs.fasta", "--out", "scores"]) == 1
    assert "did not finish" in capsys.readouterr().err and not (lab / "scores").exists()


@pytest.mark.slow
def test_settings_are_noticed_from_another_working_folder(lab):
    given = {"mode": "profile", "designs": f"{lab}/designs.fasta", "samples": f"{lab}/samples.tsv"}
    write_sheet(lab / "samples.tsv", {"start-a": 0})
    for place, subsample, redone in (
        ("one", 1000, True),
        ("two", 1000, False),
        ("two", 900, True),
        ("one", 1000, True),
    ):
        (lab / place).mkdir(exist_ok=True)
        config = given | {"outdir": f"{lab}/out", "reads": {"subsample": subsample}}
        (lab / "config.yaml").write_text(yaml.safe_dump(config))
        result = snakemake(lab / place, "--cores", 2, "--configfile", lab / "config.yaml")
        assert result.returncode == 0 and ("rule align" in result.stderr) == redone, result.stderr
        assert read_table(lab / "out/accounting.parquet")["sampled"].item() == subsample


def older_reads(lab, rng):
    designs = (lab / "designs.fasta").read_text().split()[1::2]
    write_reads(lab / "start-a.fastq", designs, rng.randint(1200, 1800), rng)
    os.utime(lab / "start-a.fastq", LONG_AGO)


def older_counts(lab, rng):
    write_counts(lab / "counts.tsv", rng)
    os.utime(lab / "counts.tsv", LONG_AGO)


def older_designs(lab, rng):
    designs = (lab / "designs.fasta").read_text().split()[1::2]
    write_designs(lab / "designs.fasta", rng.sample(designs, len(designs)))
    os.utime(lab / "designs.fasta", LONG_AGO)


def other_sheet(lab, rng):
    names = ["start-a", "aged-a", "aged-b", *["start-b"] * rng.randint(0, 1)]
    write_sheet(lab / "samples.tsv", {name: LIBRARIES[name] * rng.randint(1, 3) for name in names})


def deleted_output(lab, rng):
    for path in rng.sample(sorted((lab / "out").glob("[!.]*/*.parquet")), 1) if (lab / "out").exists() else []:
        path.unlink()


@pytest.mark.slow
def test_run_after_profile_and_reads_after_counts_do_their_work(lab):
    for first in (("profile", *SHEET), ("run", *SHEET, "--counts", "counts.tsv")):
        shutil.rmtree(lab / "out", ignore_errors=True)
        succeeds(*first, "--out", "out")
        succeeds("run", *SHEET, "--out", "out")
        assert (lab / "out/cohort/thresholds.parquet").exists() and not (lab / "out/depths.parquet").exists()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_after_any_commands_and_changes_the_folder_is_that_of_a_fresh_run(lab, seed):
    rng = random.Random(seed)
    commands = [PROFILE, ("profile", *SHEET), ("run", *SHEET), ("run", *SHEET, "--counts", "counts.tsv")]
    assert main([*MEDIATE, "--out", "out"]) == 0
    command = rng.choice(commands)
    for step in range(4):
        succeeds(*command, "--out", "out")
        succeeds(*command, "--out", fresh := lab / f"fresh-{step}")
        assert visible(lab / "out") == visible(fresh)
        assert_same_tables(lab / "out", fresh)
        for name in (name for name in contents(fresh) if name.startswith("figures/")):
            assert (lab / "out" / name).read_bytes() == (fresh / name).read_bytes(), name
        before = dates(lab / "out")
        succeeds(*command, "--out", "out")
        assert dates(lab / "out") == before
        for change in rng.sample([older_reads, older_counts, older_designs, other_sheet, deleted_output], 2):
            change(lab, rng)
        command = rng.choice([command, *commands])
