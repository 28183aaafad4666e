"""Bases that were not read, N and poor qualities, from the errors table to the outcome."""

import random

import numpy as np
import pytest
from Bio.Seq import reverse_complement

from damagepath.cohort.outcome import read_cohort
from damagepath.cohort.spectrum import damage_spectrum
from damagepath.cohort.split import read_assigned, split_reads
from damagepath.files.tables import read_batches, read_table, write_table
from damagepath.settings.inputs import SeriesPaths
from tests.helpers import rates, raw, stage_of
from tests.layouts import damaged, dna

DESIGNS = [dna(random.Random(k), 110) for k in range(300)]


def with_n(read, places):
    return "".join("N" if k in places else base for k, base in enumerate(read))


def test_n_counts_in_neither_errors_nor_denominator(tmp_path):
    rng = random.Random(1)
    inserts = [damaged(design, rng, deleted=0.01, substituted=0.01) for design in DESIGNS * 20]
    whole = rates(stage_of(tmp_path, DESIGNS, map(raw, inserts)))
    paths = stage_of(tmp_path, DESIGNS, [raw(with_n(insert, rng.sample(range(100), 10))) for insert in inserts])
    assert rates(paths) == pytest.approx(whole, abs=0.025)
    assert read_table(paths["counts"])["unknown_share"].item() == pytest.approx(10 / 110, abs=0.001)


@pytest.mark.parametrize("strand", [str, reverse_complement])
def test_errors_have_their_bases_and_quality_on_the_designs_strand(strand, tmp_path):
    design = DESIGNS[0][:20] + "ACGTCAGTCATGCATCGATG" + DESIGNS[0][40:]
    read = design[:21] + "T" + design[22:25] + design[27:33] + "GG" + design[33:60] + "NN" + design[62:]
    quality = "F" * 21 + "+" + "FF5:" + "F" * 5 + "0/" + "F" * 77
    quality = quality if strand is str else quality[::-1]
    paths = stage_of(tmp_path, [design], [raw(strand(read))], [quality.ljust(150, "F")])
    errors = read_table(paths["errors"])[["type", "position", "ref", "alt", "quality"]]
    assert errors.to_numpy().tolist() == [
        ["Ti", 21, "C", "T", 10],
        ["delrun", 25, "AG", "", 20],
        ["ins", 32, "", "GG", 14],
    ]
    assert read_table(paths["unknown"])[["kind", "start", "end"]].to_numpy().tolist() == [["blank", 60, 62]]


def test_poor_bases_are_counted_and_can_be_masked(tmp_path):
    rng = random.Random(2)
    reads, qualities = [], []
    for design in DESIGNS * 10:
        poor = [rng.random() < 0.15 for _ in design]
        reads.append(
            "".join(
                damaged(b, rng, deleted=0, substituted=0.05 if p else 0.002) for b, p in zip(design, poor, strict=True)
            )
        )
        qualities.append("".join("4" if p else "5" for p in poor))
    paths = stage_of(tmp_path, DESIGNS, reads, qualities)
    counts, table = read_table(paths["counts"]).iloc[0], read_table(paths["qualities"])
    assert (counts["poor_bases"], counts["poor_substitutions"]) == pytest.approx((0.15, 0.815), abs=0.02)
    inserts = read_table(paths["alignments"]).eval("end - start")
    assert list(table["quality"]) == [19, 20] and table["bases"].sum() == inserts.sum()
    masked = stage_of(tmp_path, DESIGNS, reads, qualities, min_quality=20)
    assert rates(masked)[1] == pytest.approx(0.2, abs=0.02) and read_table(masked["counts"])["assigned"].item() == 3000
    assert set(read_table(masked["errors"])["quality"]) == {20}


def cohort_of(folder, paths, fragments=False):
    """One library as both baseline and follow-up, with every design past QC."""
    designs = read_table(paths["designs"])
    write_table(designs.assign(library="library", reads=0, past_qc=True), folder / "qc.parquet", "coverage", {})
    counts = read_table(paths["counts"]).assign(time=0, role="baseline", molecules=np.nan)
    write_table(counts.assign(visit="library", first_read=0), folder / "visits.parquet", "visits", {})
    per_library = ([paths["distances"]], [paths["completed"]], [paths["fragments"]] * fragments)
    tables = SeriesPaths(paths["designs"], folder / "qc.parquet", folder / "visits.parquet", *per_library)
    split = split_reads(read_assigned(paths["alignments"]), 1)
    return read_cohort(tables, split), split


@pytest.fixture(scope="module")
def molecules():
    """Oligos differ in quality, and so do their reads."""
    rng = random.Random(3)
    quality = [rng.lognormvariate(0, 0.4) for _ in DESIGNS]
    return [
        damaged(design, rng, deleted=0.011 * factor * rng.gammavariate(1, 1), substituted=0.008 * factor)
        for design, factor in zip(DESIGNS, quality, strict=True)
        for _ in range(100)
    ]


@pytest.mark.parametrize(
    "trim",
    [
        lambda read, rng: read[:85],
        lambda read, rng: raw(read[15:]),
        lambda read, rng: read[: -rng.randint(1, 45)] if rng.random() < 0.6 else read,
        lambda read, rng: raw(with_n(read, rng.sample(range(90), 9))),
    ],
    ids=["short reads", "cropped", "quality-trimmed", "N"],
)
def test_trimming_changes_neither_the_failures_nor_the_mediators(trim, molecules, tmp_path):
    rng, results = random.Random(4), []
    for name, reads in (("whole", map(raw, molecules)), ("trimmed", [trim(read, rng) for read in molecules])):
        paths = stage_of(tmp_path / name, DESIGNS, reads)
        series, split = cohort_of(tmp_path / name, paths)
        batches = (read_batches(paths[table], 10_000) for table in ("errors", "unknown"))
        spectrum = damage_spectrum(series.oligos, split, *batches, "spread").set_index("oligo")
        results.append((series.distances["library"], series.half_b, spectrum))
    (whole, whole_b, spectrum), (trimmed, trimmed_b, trimmed_spectrum) = results
    for one, other in ((whole, trimmed), (whole_b, trimmed_b)):
        assert other.low_quality(0.03).sum() == pytest.approx(one.low_quality(0.03).sum(), rel=0.05)
    # Two libraries of this depth would differ with twice the variance by which one differs from half of itself.
    fails, fails_trimmed = whole.fails(0.03, 0.3), trimmed.fails(0.03, 0.3)
    resampled = np.sqrt(2) * np.sum(fails != whole_b.fails(0.03, 0.3))
    assert fails.mean() > 0.1 and np.sum(fails != fails_trimmed) < resampled
    assert fails_trimmed.sum() == pytest.approx(fails.sum(), abs=2 * np.sqrt(np.sqrt(2) * resampled))
    assert trimmed_spectrum.to_numpy().sum() == pytest.approx(spectrum.to_numpy().sum(), rel=0.02)


def test_fragments_count_in_the_outcome_only_if_asked(tmp_path):
    reads = [*DESIGNS[:2] * 20, *[DESIGNS[0][:50]] * 10]
    paths = stage_of(tmp_path, DESIGNS[:2], map(raw, reads))
    for counted, failing, depth in ((False, [False, False], [10, 10]), (True, [True, False], [15, 10])):
        series, _ = cohort_of(tmp_path, paths, counted)
        assert list(series.distances["library"].fails(0.1, 0.3)) == failing and list(series.half_b.depth()) == depth
