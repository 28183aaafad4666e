"""Reads as they arrive: folders, patterns, several files, pipes and old qualities."""

import os
import random
import threading
from pathlib import Path

import pytest

from damagepath.cli import build_parser, main
from damagepath.errors import DamagepathError
from damagepath.files.tables import read_metadata, read_table
from damagepath.reads.bases import reverse_complement
from damagepath.simulate.world import random_pool
from damagepath.sources.samples import read_samples
from tests.helpers import damagepath, fastq, sample_reads, write_designs

DESIGNS = random_pool(20, seed=1)


def lanes(folder, names, cell, merge=False, mates=""):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("@")
    (folder / "s.tsv").write_text(f"library\treads\treads2\npool\t{cell}\t{mates}\n")
    (library,) = read_samples(folder / "s.tsv", merge, series=False)
    return [tuple(Path(name).name for name in (lane.reads, lane.reads2) if name) for lane in library.lanes]


@pytest.mark.parametrize("cell", ["pass", "pass/", "pass/*.gz", "*/part_*.fastq.gz"])
def test_a_folder_or_pattern_gives_every_file_in_order(tmp_path, cell):
    names = [f"part_{k}.fastq.gz" for k in (1, 2, 3, 10)]
    found = lanes(tmp_path / "run [4]", [f"pass/{name}" for name in (*names, "summary.txt")], cell)
    assert found == [(name,) for name in names]


@pytest.mark.parametrize(
    "names, cell, mates, message",
    [
        (["in/notes.txt"], "in", "", "the folder has no FASTQ"),
        (["in/barcode01/a.fq", "in/barcode02/a.fq"], "in", "", "barcode01, barcode02, which may be different"),
        (["a.fq"], "*.fastq", "", "no file matches this pattern"),
        (["a1.fq", "a2.fq", "b1.fq"], "a*", "b*", "2 files of reads, but 1 of mates"),
    ],
)
def test_what_cannot_be_meant_is_refused(tmp_path, names, cell, mates, message):
    with pytest.raises(DamagepathError, match=message):
        lanes(tmp_path, names, cell, mates=mates)


def profile(folder, *arguments, **options):
    designs = write_designs(folder / "d.fa", DESIGNS)
    result = damagepath(
        "profile", "--designs", designs, *arguments, "--out", folder / "out", "--", "accounting.parquet", **options
    )
    assert result.returncode == 0, result.stderr
    return read_table(folder / "out/accounting.parquet")["assigned"].item()


def test_files_after_a_repeated_option_and_a_pipe_are_pooled(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.fq").write_text(fastq(random.Random(name).choices(DESIGNS, k=100)))
    files = ("--reads", tmp_path / "a.fq", tmp_path / "b.fq", "--reads", tmp_path / "c.fq", "-")
    assert profile(tmp_path, *files, input=fastq(DESIGNS)) == 320


def test_the_flag_for_mates_beats_the_config(tmp_path):
    (tmp_path / "r1.fq").write_text(fastq([design[:70] for design in DESIGNS * 5]))
    (tmp_path / "r2.fq").write_text(fastq([reverse_complement(design)[:70] for design in DESIGNS * 5]))
    (tmp_path / "c.yaml").write_text("reads: {mates: r1}")
    files = ("--reads", tmp_path / "r1.fq", "--reads2", tmp_path / "r2.fq", "--config", tmp_path / "c.yaml")
    assert profile(tmp_path, *files) == 100
    assert set(read_table(tmp_path / "out/reads/library.parquet")["sequence"]) == set(DESIGNS)


def test_a_pipe_in_a_sheet_is_read_once_and_again_if_it_brings_other_reads(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "s.tsv").write_text("library\treads\npool\tpipe\n")
    with pytest.raises(DamagepathError, match="pipe: this is a pipe"):
        read_samples(tmp_path / "s.tsv", series=False)
    for copies in (3, 4):
        threading.Thread(target=(tmp_path / "pipe").write_text, args=[fastq(DESIGNS * copies)], daemon=True).start()
        assert profile(tmp_path, "--samples", tmp_path / "s.tsv", timeout=200) == 20 * copies


def test_no_option_of_any_command_drops_a_value_that_was_given_before(capsys):
    commands = next(action for action in build_parser()._actions if action.choices and action.dest == "command")
    single = [
        (name, action)
        for name, parser in commands.choices.items()
        for action in parser._actions
        if action.option_strings and action.nargs is None and type(action).__name__ != "_AppendAction"
    ]
    assert len(single) > 30
    for name, action in single:
        one, other = list(action.choices or "12")[:2]
        with pytest.raises(SystemExit):
            main([name, action.option_strings[0], one, action.option_strings[0], other])
        assert "is given twice" in capsys.readouterr().err, (name, action.option_strings)


@pytest.mark.parametrize("merge", [False, True])
def test_old_qualities_are_brought_to_todays_scale(tmp_path, merge):
    rng = random.Random(0)
    scores = [[rng.choice([2, 20, 40]) for _ in design] for design in DESIGNS]
    found = []
    for offset in (33, 64):
        letters = ["".join(chr(offset + score) for score in row) for row in scores]
        (tmp_path / "r.fq").write_text(fastq(DESIGNS, letters))
        mates = [design[::-1].translate(str.maketrans("ACGT", "TGCA")) for design in DESIGNS]
        (tmp_path / "m.fq").write_text(fastq(mates, letters))
        found.append(list(sample_reads(tmp_path, tmp_path / "r.fq", mates=str(tmp_path / "m.fq") * merge)["quality"]))
        assert any("Phred+64" in note for note in read_metadata(tmp_path / "reads.parquet")["notes"]) == (offset == 64)
    assert found[0] == found[1]


@pytest.mark.parametrize("letters", ["I", "~", "FX~"])
def test_high_qualities_of_todays_scale_are_left_alone(tmp_path, letters):
    qualities = [(letters * 102)[:102]] * len(DESIGNS)
    (tmp_path / "r.fq").write_text(fastq(DESIGNS, qualities))
    assert list(sample_reads(tmp_path, tmp_path / "r.fq")["quality"]) == qualities


@pytest.mark.parametrize("form", ["@r\n{0}\n+\n{0}\n", ">r\n{0}\n"])
def test_a_read_far_past_the_limit_names_the_limit(tmp_path, form):
    (tmp_path / "r").write_text(form.format("A" * 6_000_000) * 2)
    with pytest.raises(DamagepathError, match="past the limit of 50,000"):
        sample_reads(tmp_path, tmp_path / "r")
