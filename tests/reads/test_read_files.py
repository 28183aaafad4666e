import bz2
import gzip
import lzma

import numpy as np
import pytest
from Bio.Seq import reverse_complement
from scipy.stats import kstest

from damagepath.errors import DamagepathError
from damagepath.files.tables import read_metadata, read_table
from damagepath.reads.formats import files
from damagepath.simulate.world import random_pool
from tests.helpers import assert_same_tables, fastq, raw, read_stage, sample_reads, write_designs

POOL = random_pool(30, seed=2)
FASTQ = fastq(POOL)
FORMS = {
    "gzip": gzip.compress(FASTQ.encode()),
    "two gzip members": gzip.compress(FASTQ[:500].encode()) + gzip.compress(FASTQ[500:].encode()),
    "bzip2": bz2.compress(FASTQ.encode()),
    "xz": lzma.compress(FASTQ.encode()),
    "crlf": FASTQ.replace("\n", "\r\n").encode(),
    "lower case": fastq(map(str.lower, POOL)).encode(),
    "byte-order mark and blank end": (FASTQ + "\n\n").encode("utf-8-sig"),
    "no last newline": FASTQ.rstrip().encode(),
    "wrapped fasta": "".join(f">r\r\n{read[:60]}\r\n{read[60:]}\r\n\r\n" for read in POOL).encode(),
}


@pytest.mark.parametrize("name", ["reads.txt", "reads.fasta.gz"])
@pytest.mark.parametrize("form", FORMS)
def test_a_file_is_told_by_its_content(tmp_path, form, name):
    (tmp_path / name).write_bytes(FORMS[form])
    assert list(sample_reads(tmp_path, tmp_path / name)["sequence"]) == POOL


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "content, cause",
    [
        (FORMS["gzip"][:600], "cut off"),
        (FASTQ[:-40].encode(), "cut off"),
        (FASTQ.replace("F\n@r9", "\n@r9").encode(), "line 36"),
        (b"", "empty"),
        (FASTQ.encode("utf-16"), "UTF-16"),
        (gzip.compress(b""), "no reads"),
        (b"<html>Not found</html>", "not FASTQ"),
        (fastq(["A" * 50_001]).encode(), "limit of 50,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_and_leaves_nothing(tmp_path, content, cause, threads):
    (tmp_path / "bad.fq").write_bytes(content)
    with pytest.raises(DamagepathError, match=f"bad.fq.*{cause}"):
        sample_reads(tmp_path, tmp_path / "bad.fq", threads=threads)
    assert [path.name for path in tmp_path.iterdir()] == ["bad.fq"]


def test_the_sample_is_uniform_seeded_and_indexed_across_lanes(tmp_path):
    reads = random_pool(70_000, seed=1, length=20)
    lanes = [tmp_path / "one.fq", tmp_path / "two.fq"]
    lanes[0].write_text(fastq(reads[:45_000]))
    lanes[1].write_text(fastq(reads[45_000:]))
    sample = sample_reads(tmp_path, *lanes, subsample=5000)
    assert len(sample) == 5000 and np.all(np.diff(sample["read"]) > 0)
    assert list(sample["sequence"]) == [reads[k] for k in sample["read"]]
    assert kstest(sample["read"] / len(reads), "uniform").pvalue > 0.01
    assert sample.equals(sample_reads(tmp_path, *lanes, subsample=5000, threads=2))
    assert not sample.equals(sample_reads(tmp_path, *lanes, subsample=5000, seed=2))
    assert len(sample_reads(tmp_path, *lanes, subsample=80_000)) == 70_000
    assert "kept whole" in read_metadata(tmp_path / "reads.parquet")["notes"][0]


def test_another_read_count_than_expected_stops(tmp_path):
    (tmp_path / "r.fq").write_text(FASTQ)
    with pytest.raises(DamagepathError, match="has 30 reads, but the sample sheet expects 31"):
        sample_reads(tmp_path, tmp_path / "r.fq", expected=31)


@pytest.mark.parametrize("end", ["\n\n", "\n\n\n\n", "\n", "\r\n\r\n"])
def test_an_empty_last_read_is_a_read(tmp_path, end):
    (tmp_path / "r.fq").write_bytes(f"{FASTQ}@last\n\n+{end}".encode())
    assert list(sample_reads(tmp_path, tmp_path / "r.fq")["sequence"]) == [*POOL, ""]


@pytest.mark.parametrize(
    "name, paired",
    [
        ("p{pair}/{mate}", True),
        ("p{pair} {mate}:N:0:1", True),
        ("SRR1.{pair}.{mate} length=102", True),
        ("p{pair}", True),
        ("SRR1.{read}", False),
        ("r{read}", False),
        ("same", False),
    ],
)
def test_mates_in_one_file_are_told_by_their_names(tmp_path, name, paired):
    reads = [read for design in POOL for read in (design, reverse_complement(design))]
    names = [name.format(pair=k // 2, mate=k % 2 + 1, read=k + 1) for k in range(len(reads))]
    (tmp_path / "r.fa").write_text("".join(f">{name}\n{read}\n" for name, read in zip(names, reads, strict=True)))
    sample = sample_reads(tmp_path, tmp_path / "r.fa")
    assert list(sample["sequence"]) == (POOL if paired else reads) and sample["quality"].isna().all()
    assert ("both mates" in read_metadata(tmp_path / "reads.parquet")["notes"][0]) == paired


def write_pairs(folder, first, second):
    (folder / "1.fq").write_text(first)
    (folder / "2.fq").write_text(second)
    return sample_reads(folder, folder / "1.fq", mates=folder / "2.fq")["sequence"]


def test_pairs_merge_to_their_fragment(tmp_path):
    fragments = [random_pool(1, seed=size, length=size)[0] for size in (40, 102, 150, 200, 280, 400)]
    merged = write_pairs(tmp_path, fastq(map(raw, fragments)), fastq(raw(reverse_complement(one)) for one in fragments))
    assert list(merged[:5]) == fragments[:5] and merged.isna()[5]


@pytest.mark.parametrize("quality, base", [("#", "C"), ("I", "A"), ("F", "N")])
def test_where_mates_disagree_the_better_quality_wins(tmp_path, quality, base):
    first = f"@r0\nA{POOL[0]}\n+\n{quality}{'F' * 102}\n"
    assert write_pairs(tmp_path, first, fastq([reverse_complement("C" + POOL[0])]))[0] == base + POOL[0]


@pytest.mark.parametrize(
    "second, names",
    [(FASTQ.replace("@r7\n", "@x\n"), "'r7' and 'x'"), (fastq(POOL[:-1]), "'r29' and the end")],
    ids=["name", "count"],
)
def test_mates_out_of_step_stop_with_both_names(tmp_path, second, names):
    with pytest.raises(DamagepathError, match=names):
        write_pairs(tmp_path, FASTQ, second)


def test_tables_are_the_same_on_any_core_count_and_match_the_truth(tmp_path, small_study):
    for threads in (1, 3):
        paths = read_stage(
            tmp_path / str(threads), small_study / "designs.fasta", small_study / "day0.fastq.gz", threads
        )
    assert_same_tables(tmp_path / "1", tmp_path / "3")
    alignments, counts = read_table(paths["alignments"]), read_table(paths["counts"]).iloc[0]
    assert (alignments["oligo"] == read_table(small_study / "day0.parquet")["oligo"]).mean() > 0.9999
    assert counts["assigned"] == (alignments["status"] == "assigned").sum() and counts["sampled"] == 45_000
    assert counts["simulated"]


@pytest.mark.parametrize(
    "reads, mend",
    [
        (random_pool(30, seed=77), "same pool"),
        ([design[:50] for design in POOL], "Merge the pairs"),
    ],
    ids=["other pool", "far too short"],
)
def test_reads_that_do_not_fit_the_pool_stop_with_the_likely_mend(tmp_path, reads, mend):
    (tmp_path / "r.fq").write_text(fastq(reads))
    with pytest.raises(DamagepathError, match=f"r.fq.*{mend}"):
        read_stage(tmp_path, write_designs(tmp_path / "d.fa", POOL), tmp_path / "r.fq")
    assert not [*tmp_path.glob("*alignments*"), *tmp_path.glob("*errors*")]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_records_are_cut_rightly_from_chunks_of_any_size(tmp_path, monkeypatch, newline, threads):
    """Qualities begin with the marks of a name and of a separator, and some reads are empty."""
    rng = np.random.default_rng(0)
    reads = [read[: rng.choice([0, 1, 40, 60])] for read in POOL * 3]
    qualities = ["".join(rng.choice(list("@+!"), len(read))) for read in reads]
    records = (f"@r\n{read}\n+\n{quality}\n" for read, quality in zip(reads, qualities, strict=True))
    (tmp_path / "r.fq").write_text("".join(records), newline=newline)
    for size in range(280, 420, 3):
        monkeypatch.setattr(files, "_CHUNK_BYTES", size)
        found = sample_reads(tmp_path, tmp_path / "r.fq", threads=threads)
        assert list(found["sequence"]) == reads and list(found["quality"]) == qualities
