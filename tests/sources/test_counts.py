"""Count tables as labs keep them, and those that do not fit."""

import numpy as np
import pandas as pd
import pytest
import rdata

from damagepath.errors import DamagepathError
from damagepath.simulate.world import random_pool
from damagepath.sources.counts import read_counts

DESIGNS = pd.DataFrame({"oligo": [f"{k:03d}" for k in range(30)], "sequence": random_pool(30, 1), "duplicate_of": None})
LIBRARIES = ["0a", "day 7"]
COUNTS = pd.DataFrame(
    np.random.default_rng(0).integers(2000, size=(30, 2)), DESIGNS["oligo"].rename("design"), LIBRARIES
)
WRITERS = {
    "plain.tsv.gz": lambda path: COUNTS.to_csv(path, sep="\t"),
    "shuffled.csv": lambda path: COUNTS[::-1][LIBRARIES[::-1]].to_csv(path),
    "title.csv": lambda path: path.write_text("Counts of run 4\n\n" + COUNTS.to_csv(sep=";"), encoding="utf-16"),
    "decimals.csv": lambda path: COUNTS.astype(float).to_csv(path, sep=";", decimal=","),
    "row-names.txt": lambda path: COUNTS.set_axis(["X0a", "day.7"], axis=1).to_csv(path, sep=" ", index_label=False),
    "row-numbers.csv": lambda path: COUNTS.reset_index().to_csv(path),
    "with-genes.tsv": lambda path: COUNTS.assign(gene="g")[["gene", *LIBRARIES]].to_csv(path, sep="\t"),
    "names-last.csv": lambda path: COUNTS.reset_index()[[*LIBRARIES, "design"]].to_csv(path, index=False),
    "by-sequence.csv": lambda path: COUNTS.set_axis(DESIGNS["sequence"].str.lower()).to_csv(path),
    "book.xlsx": lambda path: COUNTS.to_excel(path),
    "table.parquet": lambda path: COUNTS.to_parquet(path),
    "table.rds": lambda path: rdata.write_rds(path, COUNTS.astype(float).reset_index().astype({"design": object})),
}


@pytest.mark.parametrize("name", WRITERS)
def test_any_kind_of_file_gives_the_same_counts(tmp_path, name):
    WRITERS[name](tmp_path / name)
    counts, notes = read_counts(tmp_path / name, DESIGNS, LIBRARIES)
    assert counts.to_dict() == COUNTS.to_dict() and not notes


@pytest.mark.parametrize("name", ["plain.tsv.gz", "title.csv", "row-numbers.csv", "with-genes.tsv", "table.parquet"])
def test_without_a_sheet_every_column_of_numbers_is_a_library(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert read_counts(tmp_path / name, DESIGNS, [])[0].to_dict() == COUNTS.to_dict()


def test_what_is_left_out_or_filled_in_is_said(tmp_path):
    table = pd.concat([COUNTS[1:], COUNTS.sum().to_frame("Total").T]).assign(blank=0)
    table.to_csv(tmp_path / "c.csv")
    counts, notes = read_counts(tmp_path / "c.csv", DESIGNS, LIBRARIES)
    assert counts.loc["000"].sum() == 0 and counts.sum().to_dict() == COUNTS[1:].sum().to_dict()
    assert [note.rpartition(": ")[2] for note in notes] == ["blank.", "000.", "Total."]


def test_twins_count_under_their_first_name(tmp_path):
    COUNTS.to_csv(tmp_path / "c.csv")
    counts, _ = read_counts(tmp_path / "c.csv", DESIGNS.assign(duplicate_of=[None] * 29 + ["003"]), LIBRARIES)
    assert len(counts) == 29 and list(counts.loc["003"]) == list(COUNTS.loc[["003", "029"]].sum())


def with_cell(value):
    table = COUNTS.astype(object)
    table.loc["004", "day 7"] = value
    return table


@pytest.mark.parametrize(
    "table, message",
    [
        (COUNTS.rename(columns={"day 7": "day 77"}), "no column for the library day 7.*Did you mean 'day 77'"),
        (with_cell(-3), r"'day 7' has a negative count \(-3.*'004'"),
        (with_cell(2.5), r"'day 7' has a fractional count \(2.5\).*not normalised"),
        (with_cell(None), "'day 7' has an empty cell for the design '004'. Write 0"),
        (with_cell("many"), r"no number \(many\)"),
        (with_cell("1,500"), "thousands separator"),
        (COUNTS.rename("oligo_{}".format), "30 of 30 rows are not in the design file.*same pool"),
        (COUNTS.rename(int), "dropped their leading zeros"),
        (COUNTS[:20], "10 of the 30 designs have no row.*same pool"),
        (pd.concat([COUNTS, COUNTS[:1]]), "more than one row for 000"),
        (COUNTS.T, "the libraries are in rows"),
    ],
)
def test_a_table_that_does_not_fit_gets_one_clear_error(tmp_path, table, message):
    table.to_csv(tmp_path / "c.csv")
    with pytest.raises(DamagepathError, match=rf"c\.csv.*{message}"):
        read_counts(tmp_path / "c.csv", DESIGNS, LIBRARIES)


def lines(header, row, *last):
    body = (row.format(name, a, b, k=k + 1, total=a + b) for k, (name, a, b) in enumerate(COUNTS.itertuples()))
    return "\n".join([*header, *body, *(line.format(*COUNTS.sum(), total=COUNTS.sum().sum()) for line in last)])


TOOLS = {
    "featureCounts": lines(
        ["# Program:featureCounts v2.0.6", "Geneid\tChr\tStart\tEnd\tStrand\tLength\tbam/0a.bam\tbam/day 7.sorted.bam"],
        "{0}\t{0}\t1\t102\t+\t102\t{1}\t{2}",
    ),
    "featureCounts through R": lines(["Length bam.0a.bam bam.day.7.bam"], "{0} 102 {1} {2}"),
    "htseq-count with a header": lines(["\t0a.bam\tday 7.bam"], "{0}\t{1}\t{2}", "__no_feature\t5\t6"),
    "MAGeCK": lines(["sgRNA\tGene\t0a\tday 7"], "{0}\t4389{k}\t{1}\t{2}"),
    "row numbers": lines(["X,design,0a,day 7"], "{k},{0},{1},{2}"),
    "pivot": lines(
        ["Sum of reads,Column Labels,,", "Row Labels,0a,day 7,Grand Total"],
        "{0},{1},{2},{total}",
        "Grand Total,{0},{1},{total}",
    ),
    "German pivot": lines(["Zeile;0a;day 7;Gesamt"], "{0};{1};{2};{total}", "Gesamtergebnis;{0};{1};{total}"),
    "pandas pivot": lines(["library,0a,day 7,All", "design,,,"], "{0},{1},{2},{total}", "All,{0},{1},{total}"),
    "thousands": lines(["design\t0a\tday 7"], "{0}\t{1:,}\t{2:,}"),
    "quoted thousands": lines(["design,0a,day 7"], '{0},"{1:,}","{2:,}"', 'Total,"{0:,}","{1:,}"'),
}


@pytest.mark.parametrize("libraries", [LIBRARIES, []], ids=["sheet", "no sheet"])
@pytest.mark.parametrize("tool", TOOLS)
def test_annotation_row_numbers_and_totals_are_no_libraries(tmp_path, tool, libraries):
    (tmp_path / "c.txt").write_text(TOOLS[tool])
    counts = read_counts(tmp_path / "c.txt", DESIGNS, libraries)[0]
    assert counts.to_numpy().tolist() == COUNTS.to_numpy().tolist() and list(counts) == (libraries or list(counts))


def test_tables_without_a_header_keep_their_first_design(tmp_path):
    (tmp_path / "htseq.txt").write_text(lines([], "{0}\t{1}\t{2}", "__no_feature\t5\t6"))
    assert read_counts(tmp_path / "htseq.txt", DESIGNS, [])[0].to_numpy().tolist() == COUNTS.to_numpy().tolist()
    with pytest.raises(DamagepathError, match="no header, so nothing says which"):
        read_counts(tmp_path / "htseq.txt", DESIGNS, LIBRARIES)
    for last in (["*\t0\t0\t512"], []):
        (tmp_path / "0a.idxstats").write_text(lines([], "{0}\t142\t{1}\t0", *last))
        assert read_counts(tmp_path / "0a.idxstats", DESIGNS, [])[0].to_dict() == COUNTS[["0a"]].to_dict()


@pytest.mark.parametrize(
    ("row", "last", "libraries"),
    [
        ("{0}\t0\t102\t{1}\t{2}", [], 2),
        ("{0}\t102\t{1}\t0\t{0}\t102\t{2}\t0", ["*\t0\t0\t5\t*\t0\t0\t7"], 2),
        ("{0}\t{1}\t{2}\t{k}", ["N_noFeature\t5\t6\t7"], 1),
    ],
    ids=["bedtools multicov", "pasted idxstats", "STAR"],
)
def test_the_counts_are_found_among_columns_without_a_header(tmp_path, row, last, libraries):
    (tmp_path / "c.txt").write_text(lines([], row, *last))
    counts = read_counts(tmp_path / "c.txt", DESIGNS, [])[0]
    assert counts.to_numpy().tolist() == COUNTS.iloc[:, :libraries].to_numpy().tolist()


@pytest.mark.parametrize(
    "values",
    [np.arange(30) // 4 + 1, 50 + np.arange(30) % 5, np.ones(30, int), COUNTS.sum(axis="columns")],
    ids=["plate", "GC content", "constant", "subtotal"],
)
def test_a_column_that_cannot_be_a_library_is_none_whatever_its_name(tmp_path, values):
    shallow = np.random.default_rng(1).poisson(1.0, 30)
    COUNTS.assign(other=values, shallow=shallow).to_csv(tmp_path / "c.csv")
    counts, notes = read_counts(tmp_path / "c.csv", DESIGNS, [])
    assert list(counts) == [*LIBRARIES, "shallow"] and notes[0].endswith("annotation or totals: other.")
    assert list(read_counts(tmp_path / "c.csv", DESIGNS, ["other"])[0]["other"]) == list(values)


def test_the_count_may_stand_before_the_name(tmp_path):
    (tmp_path / "uniq.txt").write_text(lines([], "{1:7} d{0}"))
    counts = read_counts(tmp_path / "uniq.txt", DESIGNS.assign(oligo="d" + DESIGNS["oligo"]), [])[0]
    assert list(counts["uniq"]) == list(COUNTS["0a"])


def test_a_pivot_tables_blanks_are_zeros_where_its_totals_say_so(tmp_path):
    table = with_cell(None)
    table.assign(total=table.sum(axis="columns")).to_csv(tmp_path / "c.csv")
    assert read_counts(tmp_path / "c.csv", DESIGNS, [])[0].to_dict() == with_cell(0).to_dict()


def test_libraries_named_like_annotation_stay_and_a_doubtful_name_is_refused(tmp_path):
    COUNTS.set_axis(["start", "end"], axis="columns").to_csv(tmp_path / "c.csv")
    assert list(read_counts(tmp_path / "c.csv", DESIGNS, [])[0]) == ["start", "end"]
    COUNTS.set_axis(["run1/day0.bam", "run2/day0.bam"], axis="columns").to_csv(tmp_path / "c.csv")
    with pytest.raises(DamagepathError, match="could be the library day0"):
        read_counts(tmp_path / "c.csv", DESIGNS, ["day0"])
    COUNTS.set_axis(["day1.5.bam", "day10.bam"], axis="columns").to_csv(tmp_path / "c.csv")
    with pytest.raises(DamagepathError, match="no column for the library day1"):
        read_counts(tmp_path / "c.csv", DESIGNS, ["day1"])
