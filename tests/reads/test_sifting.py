"""Folders and patterns that hold more than one library's reads, once each."""

import gzip
import random
import re
import uuid

import pysam
import pytest

from damagepath.errors import DamagepathError
from damagepath.files.tables import read_metadata, read_table
from damagepath.pipeline.plan import Plan
from damagepath.reads.bases import reverse_complement
from damagepath.reads.formats.subsample import subsample
from damagepath.simulate.world import random_pool
from damagepath.sources.samples import read_samples
from tests.helpers import ADAPTER, write_designs

DESIGNS = random_pool(40, seed=2)
LEFT, RIGHT = "ACACGACGCTCTTCCGATCT", "TTGGCAGTCAGGCATCGTAC"
COUNT = 300
NAMES = {
    "illumina": lambda k, mate: f"M1:7:FC:1:1:{k}:1 {mate}:N:0:1",
    "slash": lambda k, mate: f"read{k}/{mate}",
    "plain": lambda k, mate: f"r{k}",
}


def molecules(seed, in_order=False):
    rng = random.Random(seed)
    designs = sorted(DESIGNS * 8)[:COUNT] if in_order else rng.choices(DESIGNS, k=COUNT)
    return [LEFT + "".join(base for base in design if rng.random() > 0.005) + RIGHT for design in designs]


def records(reads, names="illumina", mate=1):
    return [f"@{NAMES[names](k, mate)}\n{read}\n+\n{'F' * len(read)}\n" for k, read in enumerate(reads)]


def mates(reads, names="illumina", length=None):
    return records([reverse_complement(read)[:length] for read in reads], names, 2)


def sampled(folder, files, cell="in", **settings):
    """The reads that count, and the notes."""
    for name, lines in files.items():
        (path := folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        text = lines if isinstance(lines, bytes) else "".join(lines).encode()
        path.write_bytes(gzip.compress(text) if name.endswith(".gz") else text)
    (folder / "s.tsv").write_text(f"library\treads\npool\t{cell}\n")
    designs = str(write_designs(folder / "d.fa", DESIGNS))
    plan = Plan({"mode": "profile", "designs": designs, "samples": str(folder / "s.tsv"), "reads": settings})
    given = next(iter(plan.read_inputs("pool").get("designs", [])), "")
    subsample("pool", plan.lanes("pool"), given, folder / "r.pq", folder / "s.pq", plan.sample_settings("pool"), 1)
    return sorted(read_table(folder / "r.pq")["sequence"]), " ".join(read_metadata(folder / "r.pq")["remarks"])


READS, OTHERS = molecules(1), molecules(2)
WHOLE = records(READS)
BESIDE = {
    "copy.fastq.gz": (WHOLE, "another file has too"),
    "renamed.fq": (records(READS, "plain"), "another file has too"),
    "no_qualities.fasta": ([f">x{k}\n{read}\n" for k, read in enumerate(READS)], "another file has too"),
    "trimmed.fq": (records([read[20:-20] for read in READS])[::2], "another file has too"),
    "sample.fq": (random.Random(0).sample(WHOLE[100:], 50), "another file has too"),
    "reverse.fq": (mates(READS), "taken for mates"),
    "a_I1_001.fastq": (records(["ACGTACGT"] * COUNT), "index or UMI"),
    "a_R2.fastq": (records([read[30:42] for read in READS], mate=2), "index or UMI"),
    "pool.fa": ([f">d{k}\n{design}\n" for k, design in enumerate(DESIGNS)], "the designs themselves"),
    "order.fa.gz": ([f">d{k}\n{LEFT}{design}\n" for k, design in enumerate(DESIGNS)], "the designs themselves"),
    "vendor.fa": ([f">o{k}\n{LEFT}{design}{RIGHT}\n" for k, design in enumerate(DESIGNS)], "the designs themselves"),
    "._a.fastq": (b"\0\5\x16\7", "hidden"),
    "a.fastq.md5": (["d41d8cd9  a.fastq\n"], "hold no reads"),
    "b.fastq.gz": ([], "empty"),
    "Undetermined_S0_L001_R1_001.fastq.gz": (records(OTHERS), "rejected"),
    "m84.fail_reads.fastq": (records(OTHERS), "rejected"),
}


@pytest.mark.parametrize("name", BESIDE)
def test_what_lies_beside_the_reads_is_left_out_with_a_note(tmp_path, name):
    lines, why = BESIDE[name]
    reads, notes = sampled(tmp_path, {"a.fastq": WHOLE, name: lines}, "in/*")
    assert reads == sorted(READS) and why in notes and name in notes


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("pattern", ["s_L1_R{}_001.fastq.gz", "ERR1_{}.fq.gz", "s_R{0}_val_{0}.fq", "s_{}P.fq"])
def test_mates_count_once_and_can_be_merged(tmp_path, pattern, names):
    firsts = [read[:100] for read in READS]
    files = {pattern.format(1): records(firsts, names), pattern.format(2): mates(READS, names, 100)}
    reads, notes = sampled(tmp_path, files)
    assert reads == sorted(firsts) and "taken for mates" in notes
    assert sampled(tmp_path, files, mates="merge") == (sorted(READS), "")


def test_mates_that_do_not_overlap_go_by_their_marks(tmp_path):
    firsts = [read[:60] for read in READS]
    assert sampled(tmp_path, {"fwd.fq": records(firsts), "rev.fq": mates(READS, length=60)})[0] == sorted(firsts)


@pytest.mark.parametrize("in_order", [False, True])
@pytest.mark.parametrize("names", ["illumina", "plain"])
@pytest.mark.parametrize("pattern", ["part_{}.fq", "s_S1_L00{}_R1_001.fastq", "lane{}.txt"])
def test_unrelated_files_that_number_their_reads_alike_are_pooled(tmp_path, pattern, names, in_order):
    parts = [[read + ADAPTER for read in molecules(seed, in_order and names == "plain")] for seed in (1, 2)]
    files = {pattern.format(k): records(part, names) for k, part in enumerate(parts, start=1)}
    assert sampled(tmp_path, files) == (sorted(parts[0] + parts[1]), "")


@pytest.mark.parametrize(
    "names",
    [
        ("s_1P.fq", "s_2P.fq", "s_1U.fq"),
        ("s_R1_paired.fq", "s_R2_paired.fq", "s_R2_unpaired.fq"),
        ("out.notCombined_1.fastq", "out.notCombined_2.fastq", "out.extendedFrags.fastq"),
        ("s.unassembled.forward.fastq", "s.unassembled.reverse.fastq", "s.assembled.fastq"),
    ],
)
def test_what_trimming_or_merging_made_of_one_sample_is_one_library(tmp_path, names):
    files = dict(zip(names, (WHOLE[:200], mates(READS)[:200], WHOLE[200:]), strict=True))
    assert sampled(tmp_path, files)[0] == sorted(READS)


def test_a_joined_file_stands_for_its_parts(tmp_path):
    files = {"part_1.fq": WHOLE[:200], "part_2.fq": WHOLE[200:], "whole.fq": WHOLE}
    assert sampled(tmp_path, files)[0] == sorted(READS)


def test_files_that_share_only_some_reads_are_refused(tmp_path):
    with pytest.raises(DamagepathError, match="some of their reads in common"):
        sampled(tmp_path, {"even.fq": WHOLE[::2], "thirds.fq": WHOLE[::3]})


def test_rejected_reads_count_only_if_they_are_all_that_is_given(tmp_path):
    files = {"fastq_pass/PAW1_pass_0.fastq": WHOLE, "fastq_fail/PAW1_fail_0.fastq": records(OTHERS)}
    assert sampled(tmp_path, files)[0] == sorted(READS)
    assert sampled(tmp_path, files, "in/fastq_fail")[0] == sorted(OTHERS)


@pytest.mark.parametrize(
    "names",
    [
        ("day0_S1_L001_R1_001.fastq.gz", "day7_S2_L001_R1_001.fastq.gz"),
        ("day_0.fq", "day_7.fq"),
        ("x_R1.fq", "x_R2.fq"),
        ("fastq_pass/barcode01/a_0.fastq", "fastq_pass/barcode02/a_0.fastq"),
    ],
)
def test_a_folder_of_several_samples_gets_a_sample_sheet_that_works(tmp_path, names):
    second = [line.replace(":7:FC", ":8:FC") for line in records(OTHERS)]
    with pytest.raises(DamagepathError, match="save this sample sheet") as stop:
        sampled(tmp_path, dict(zip(names, (WHOLE, second), strict=True)))
    (tmp_path / "offered.tsv").write_text(re.search(r"(?s)library\treads.*", str(stop.value))[0])
    libraries = read_samples(tmp_path / "offered.tsv", series=False)
    assert [lane.reads for each in libraries for lane in each.lanes] == [str(tmp_path / "in" / name) for name in names]


@pytest.mark.parametrize("form", ["bam", "fastq"])
def test_the_parents_of_duplex_reads_are_left_out(tmp_path, form):
    rng, rows = random.Random(0), []
    for k, read in enumerate(READS):
        one, other = (str(uuid.UUID(int=rng.getrandbits(128))) for _ in "ab")
        duplex = [(one, read, -1), (other, reverse_complement(read), -1), (f"{one};{other}", read, 1)]
        rows += duplex if k > 250 else [(one, read, 0)]
    (tmp_path / "in").mkdir()
    if form == "fastq":
        (tmp_path / "in/calls.fastq").write_text(
            "".join(f"@{n}\n{read}\n+\n{'F' * len(read)}\n" for n, read, _ in rows)
        )
    else:
        with pysam.AlignmentFile(tmp_path / "in/calls.bam", "wb", header={"HD": {"VN": "1.6"}}) as bam:
            for name, read, tag in rows:
                segment = pysam.AlignedSegment()
                segment.query_name, segment.flag, segment.query_sequence = name, 4, read
                segment.set_tag("dx", tag)
                bam.write(segment)
    reads, notes = sampled(tmp_path, {})
    assert reads == sorted(READS) and "98 parents of duplex reads" in notes
