"""Real libraries, against figures that were computed without damagepath."""

from itertools import islice

import dnaio
import pytest
import yaml

from damagepath.files.tables import read_table
from tests.helpers import SMALL_CONFIG, damagepath, rates, read_stage, stage_of

# Mean distance, share without error, share past tau, and designs seen.
REFERENCE = {
    "copies1000": (1.956, 0.1945, 0.1281, 3895),
    "copies50": (2.144, 0.1667, 0.1537, 3727),
    "copies25": (2.117, 0.1692, 0.1484, 3716),
    "copies10": (2.183, 0.1653, 0.1566, 3449),
}
# The pool's authors' percentages of bases deleted, substituted and inserted in copies1000.
PUBLISHED = {"aeon_max_": (0.533, 0.919, 0.101), "rs_high_": (0.390, 0.912, 0.103)}


@pytest.fixture(scope="module")
def out(validation_data, tmp_path_factory):
    folder, data = tmp_path_factory.mktemp("dilution"), validation_data / "dilution-series"
    (folder / "config.yaml").write_text(yaml.safe_dump(SMALL_CONFIG))
    inputs = (
        "--designs",
        data / "designs.fasta",
        "--samples",
        data / "samples.tsv",
        "--config",
        folder / "config.yaml",
    )
    result = damagepath("run", *inputs, "--out", folder / "out", "--cores", 2)
    assert result.returncode == 0, result.stderr
    return folder / "out"


def test_the_series_shows_no_mixup(out):
    assert read_table(out / "checks/mixups.parquet").empty


@pytest.mark.parametrize("library", REFERENCE)
def test_distances(out, library):
    reads = read_table(out / f"alignments/{library}.parquet").dropna()
    distance, (mean, *shares, seen) = reads["distance"], REFERENCE[library]
    assert distance.mean() == pytest.approx(mean, abs=0.002) and reads["oligo"].nunique() == seen
    assert [(distance == 0).mean(), (distance / 129 > 0.03).mean()] == pytest.approx(shares, abs=0.0003)


@pytest.mark.parametrize("family", PUBLISHED)
def test_error_rates(out, family):
    reads, errors = (read_table(out / f"{table}/copies1000.parquet") for table in ("alignments", "errors"))
    reads = reads.dropna()
    reads = reads[reads["oligo"].str.startswith(family) & (reads["distance"] <= 0.15 * 129)]
    rate = 100 * errors[errors["read"].isin(reads["read"])].groupby("type")["length"].sum() / (129 * len(reads))
    assert (rate["del"] + rate["delrun"], rate["Ti"] + rate["Tv"], rate["ins"]) == pytest.approx(
        PUBLISHED[family], rel=0.1
    )


def test_cohort_and_fit(out):
    fit = read_table(out / "mediation/summary.parquet").iloc[0]
    assert len(read_table(out / "cohort/spectrum.parquet")) == 2494
    # The reference had another random split.
    assert (fit["n"], fit["events"]) == pytest.approx((2444, 483), abs=20)
    assert fit["converged"] and not fit["simulated"]
    assert len(read_table(out / "mediation/pathways.parquet")) == 320


def test_miseq_pairs_need_no_primers_given(validation_data, tmp_path):
    folder = validation_data / "raw-reads/miseq-pairs"
    inputs = (folder / "designs.fasta", folder / "R1.fastq.gz")
    paths = read_stage(tmp_path, *inputs)
    single, errors = read_table(paths["counts"]).iloc[0], read_table(paths["errors"])
    reads = read_table(paths["alignments"]).dropna().merge(read_table(paths["reads"]))
    merged = read_table(read_stage(tmp_path, *inputs, mates=folder / "R2.fastq.gz")["counts"]).iloc[0]
    assert (single["error_free"], merged["error_free"]) == pytest.approx((0.793, 0.884), abs=0.0005)

    def poor_shares(rows):
        substitutions = errors[errors["type"].isin(["Ti", "Tv"]) & errors["read"].isin(rows["read"])]
        letters = "".join(row.quality[int(row.start) : int(row.end)] for row in rows.itertuples())
        return (substitutions["quality"] < 20).mean(), sum(ord(letter) < 33 + 20 for letter in letters) / len(letters)

    assert (single["poor_substitutions"], single["poor_bases"]) == pytest.approx(poor_shares(reads), rel=0.01)
    # The reference is over the reads without indels.
    with_indels = errors["read"][~errors["type"].isin(["Ti", "Tv"])]
    assert poor_shares(reads[~reads["read"].isin(with_indels)]) == pytest.approx((0.46, 0.0075), rel=0.04)


def test_an_extra_cycle_is_no_insertion_and_fragments_are_counted(validation_data, tmp_path):
    folder = validation_data / "raw-reads/iseq-trimmed"
    paths = read_stage(tmp_path, folder / "designs.fasta.gz", folder / "reads.fastq.gz")
    counts = read_table(paths["counts"]).iloc[0]
    assert rates(paths)[2] == pytest.approx(0.046, abs=0.01) and counts["short_ends"] == "damage"
    assert counts["fragments"] > 0.9 * counts["no_match"] > 6000


def test_nanopore_reads_have_no_layout_to_learn(validation_data, tmp_path):
    folder = validation_data / "raw-reads/nanopore"
    inputs = (folder / "designs.txt", folder / "reads.fasta.gz")
    assert rates(read_stage(tmp_path, *inputs)) == rates(read_stage(tmp_path, *inputs, layout="as_given"))


def test_another_pool_on_the_lane_changes_no_error(validation_data, tmp_path):
    def sequences(path, count=None):
        with dnaio.open(validation_data / path) as records:
            return [record.sequence for record in islice(records, count)]

    designs = sequences("dilution-series/designs.fasta")
    own = sequences("dilution-series/copies1000.fasta.gz", 35_000)
    foreign = sequences("raw-reads/iseq-trimmed/reads.fastq.gz", 15_000)
    alone, mixed = stage_of(tmp_path / "alone", designs, own), stage_of(tmp_path / "mixed", designs, own + foreign)
    assert set(read_table(mixed["alignments"])["status"][len(own) :]) <= {"no_match", "many_n"}
    for table in ("errors", "fragments", "distances"):
        assert read_table(mixed[table]).equals(read_table(alone[table]))
