"""On every real data set, the names and numbers of the first screen are those of its figures' tables."""

import re

import numpy as np
import pandas as pd
import pytest

import damagepath
from damagepath.report.figures.groups import drawings_of
from damagepath.report.text.phrases import percent_change

pytestmark = pytest.mark.slow


def figure_table(results, name):
    with results._view() as view:
        return drawings_of(view.stored, view.mode.groups())[name]()[1]


def assert_recovery_agrees(results):
    answer, curves = results.answers["Can the file still be read?"], figure_table(results, "recovery")
    usable = int(re.search(r"([\d,]+) of [\d,]+ designs", answer)[1].replace(",", ""))
    named = re.search(r"[Ii]n (\S+), (the worst|[\d,]+ of)", answer)
    drawn = curves[curves["measured"] & (curves["library"] == (named[1] if named else "library"))]
    assert drawn["usable"].iloc[-1] == usable
    assert 3 <= len(results.answers) <= 6 and not re.search(r"\bnan\b|\binf\b|and 1 more|ibrary library", repr(results))


@pytest.mark.parametrize("name", ["allele-pairs", "crispr-guides", "iseq-trimmed", "miseq-pairs", "nanopore"])
def test_of_a_library(validation_data, name):
    folder = validation_data / "raw-reads" / name
    designs, reads = (
        next(folder.glob("library.txt" if "crispr" in name else "designs*")),
        sorted(folder.glob("[Rr][12e]*")),
    )
    results = damagepath.profile(designs, reads[0], reads2=reads[1:] or None)
    assert_recovery_agrees(results)
    if rate := re.search(r"(\w+) affect the most bases", answer := results.answers["How many errors do they have?"]):
        oftenest = figure_table(results, "overview").groupby("kind")["percent"].sum().idxmax()
        assert oftenest == rate[1] or f"{oftenest} are the most frequent" in answer


@pytest.mark.parametrize("name", ["clean-dilution", "decoded-files"])
def test_of_several_libraries(validation_data, name):
    folder = validation_data / name
    results = damagepath.profile(folder / "designs.fasta", samples=folder / "samples.tsv", needed=0.9)
    assert_recovery_agrees(results)
    rates = figure_table(results, "overview").set_index("library")["error_rate"]
    assert f"{rates.max():.2%} in {rates.idxmax()}" in results.answers["How many errors do the libraries have?"]


@pytest.mark.parametrize("name", ["genscript", "pcr-cycles", "preservatives", "twist"])
def test_of_counts(validation_data, tmp_path, name):
    folder = validation_data / "ageing-counts" / name
    designs, amounts = folder.with_name("twist") if name == "pcr-cycles" else folder, folder / "amounts.tsv"
    inputs = {"counts": folder / "counts.tsv.gz", "amounts": amounts if amounts.exists() else None}
    results = damagepath.run(designs / "designs.fasta.gz", folder / "samples.tsv", tmp_path, **inputs)
    assert_recovery_agrees(results)
    panels, answer = (
        figure_table(results, "conditions"),
        results.answers["Does GC content change a design's share of the reads?"],
    )
    exposure = panels[panels["measure"] == "exposure"]
    for row in exposure[exposure["condition"].map(lambda name: f"in {name}" in answer)].itertuples():
        assert percent_change(row.estimate, row.low, row.high) in answer
    if name == "preservatives":
        page, overall = (tmp_path / "report.html").read_text(), panels[panels["measure"] == "overall"]
        assert f"{overall['condition'][overall['best']].item()} had kept the shares most even" in page
        less_even = re.search(r"Clearly less even: ([^.]*)\.", page)[1].split(", ")
        assert set(less_even) == set(overall["condition"][overall["worse"]]) >= {"Trehalose 65", "Sugars 65"}
        assert page.count(">unlike its replicates<") == 5 and page.count(">left out: too few reads<") == 15
        designs = results.table("designs")["sequence"]
        assert all(
            designs.str.contains(row.motif.replace("N", ".")).sum() == row.exact_designs > 0
            for row in results.table("motifs").itertuples()
        )
    if amounts.exists():
        decay, course = results.table("decay").query("best").iloc[-1], figure_table(results, "decay")
        drawn = course[(course["condition"] == decay["condition"]) & (course["time"] == decay["time"])]["left"].item()
        said = results.answers.get("Which condition is best?") or results.answers["How much DNA is left?"]
        assert any(float(each) == pytest.approx(100 * drawn, rel=0.05) for each in re.findall(r"([\d.]+)%", said))


def test_of_the_dilution_series(validation_data, tmp_path):
    folder = validation_data / "dilution-series"
    results = damagepath.run(folder / "designs.fasta", folder / "samples.tsv", tmp_path, cores=2, repeats=1)
    assert_recovery_agrees(results)
    total, panels = (
        figure_table(results, "effects").query("part == 'total' and way == 'corrected'").iloc[0],
        figure_table(results, "conditions").set_index("measure"),
    )
    assert f"is {np.exp(total['estimate']):.2f} (95" in results.answers["Does GC content go with failure?"]
    assert (
        percent_change(*panels.loc["errors", ["estimate", "low", "high"]])
        in results.answers["What did storage change?"]
    )
    assert panels["low"]["dropouts"] >= -33 and "GAG" in results.answers["Which sequences should be avoided?"]
    assert "tau" not in repr(results)
    # Of the designs that the paper calls failed, most come back.
    failed = pd.read_parquet(tmp_path / "recovery/agreement.parquet").set_index("fate").loc["failed"]
    assert failed["designs"] == 491 and failed["lost"] < failed["designs"] / 4
