"""SAM, BAM and CRAM files, in and out."""

import gzip
import random

import pysam
import pytest
from Bio.Seq import reverse_complement

from damagepath.errors import DamagepathError
from damagepath.files.tables import read_metadata
from damagepath.reads.formats.export import export_bam, export_reference
from damagepath.simulate.world import random_pool
from tests import reference
from tests.helpers import fastq, raw, read_stage, sample_reads, write_designs

POOL = random_pool(30, seed=2)


@pytest.fixture
def exported(tmp_path, codes):
    rng = random.Random(0)
    inserts = [reference.damaged(design, rng.randint(0, 6), rng) for design in POOL * 5]
    reads = [raw(reverse_complement(insert) if k % 2 else insert) for k, insert in enumerate(inserts)]
    for k, code in enumerate("NRUYNU" * codes):
        reads[k] = reads[k][:30] + code + reads[k][31:]
    (tmp_path / "r.fq").write_text(fastq([*reads, "ACGT" * 30]))
    paths = read_stage(tmp_path, write_designs(tmp_path / "d.fa", POOL), tmp_path / "r.fq")
    export_reference(paths["designs"], str(tmp_path / "ref.fa"))
    export_bam(*(paths[name] for name in ("designs", "reads", "alignments", "errors")), str(tmp_path / "out.bam"))
    return [*reads, "ACGT" * 30]


@pytest.mark.parametrize("codes", [0, 3])
def test_the_exported_bam_is_indexed_and_samtools_counts_the_same_edits(tmp_path, exported):
    pysam.calmd("-b", str(tmp_path / "out.bam"), str(tmp_path / "ref.fa"), save_stdout=str(tmp_path / "md.bam"))
    with pysam.AlignmentFile(tmp_path / "out.bam") as ours, pysam.AlignmentFile(tmp_path / "md.bam") as theirs:
        assert (ours.count("d3"), ours.nocoordinate) == (5, 1)
        ours.reset()
        edits = [[read.get_tag("NM") for read in file if read.is_mapped] for file in (ours, theirs)]
    assert edits[0] == edits[1] and len(edits[0]) == 150


@pytest.mark.parametrize("codes", [0])
@pytest.mark.parametrize("form", ["sam", "bam", "cram"])
def test_aligned_files_give_back_the_reads_as_sequenced(tmp_path, exported, form):
    target = str(tmp_path / "aligned.data")
    pysam.view(
        "-h", "-O", form, "-T", str(tmp_path / "ref.fa"), "-o", target, str(tmp_path / "out.bam"), catch_stdout=False
    )
    (tmp_path / "ref.fa").unlink()
    assert sorted(sample_reads(tmp_path, target, designs=tmp_path / "d.fa")["sequence"]) == sorted(exported)


def test_unaligned_paired_bam_gives_first_mates_or_merged_pairs(tmp_path):
    with pysam.AlignmentFile(tmp_path / "u.bam", "wb", header={"HD": {"VN": "1.6"}}) as output:
        for k, design in enumerate(POOL):
            for flag, insert in ((77, design), (141, reverse_complement(design))):
                line = f"r{k}\t{flag}\t*\t0\t0\t*\t*\t0\t0\t{raw(insert)}\t*"
                output.write(pysam.AlignedSegment.fromstring(line, output.header))
    assert list(sample_reads(tmp_path, tmp_path / "u.bam")["sequence"]) == list(map(raw, POOL))
    assert list(sample_reads(tmp_path, tmp_path / "u.bam", merge=True)["sequence"]) == POOL
    (tmp_path / "cut.bam").write_bytes((tmp_path / "u.bam").read_bytes()[:-200])
    with pytest.raises(DamagepathError, match=r"cut\.bam.*cut off"):
        sample_reads(tmp_path, tmp_path / "cut.bam")


def write_aligned(path, references, lines, mode="wc"):
    """`lines` have a flag, the reference's number, a CIGAR and a sequence."""
    fasta = write_designs(path.with_suffix(".fa"), references)
    header = {"SQ": [{"SN": f"d{k}", "LN": len(sequence)} for k, sequence in enumerate(references)]}
    options = {"reference_filename": str(fasta), "format_options": [b"seqs_per_slice=40"]} if mode == "wc" else {}
    with pysam.AlignmentFile(path, mode, header=header, **options) as output:
        for k, (flag, design, cigar, sequence) in enumerate(lines):
            line = f"r{k}\t{flag}\td{design}\t1\t60\t{cigar}\t*\t0\t0\t{sequence}\t*"
            output.write(pysam.AlignedSegment.fromstring(line, output.header))
    return fasta.rename(path.with_suffix(".moved"))


def whole(references, flag=0):
    return [(flag, k, f"{len(sequence)}M", sequence) for k, sequence in enumerate(references)] * 5


def test_a_cram_file_of_a_revised_reference_is_refused(tmp_path):
    aligned_to = write_aligned(tmp_path / "r.cram", POOL, whole(POOL))
    revised = [
        design[:9] + "ACGT".replace(design[9], "")[0] + design[10:] if k % 2 else design
        for k, design in enumerate(POOL)
    ]
    designs = write_designs(tmp_path / "d.fa", revised)
    with pytest.raises(DamagepathError, match=r"r\.cram.*15 of its 30 references \(d1, d3.*cram_reference"):
        sample_reads(tmp_path, tmp_path / "r.cram", designs=designs)
    (tmp_path / "ref.fa.gz").write_bytes(gzip.compress(aligned_to.read_bytes().lower()))
    reads = sample_reads(tmp_path, tmp_path / "r.cram", designs=designs, cram_reference=str(tmp_path / "ref.fa.gz"))
    assert list(reads["sequence"]) == POOL * 5


def test_a_cram_file_cut_between_containers_is_refused(tmp_path):
    designs = write_aligned(tmp_path / "r.cram", POOL, whole(POOL))
    pysam.index(str(tmp_path / "r.cram"))
    last = max(int(line.split()[3]) for line in gzip.decompress((tmp_path / "r.cram.crai").read_bytes()).splitlines())
    (tmp_path / "cut.cram").write_bytes((tmp_path / "r.cram").read_bytes()[:last])
    with pytest.raises(DamagepathError, match=r"cut\.cram.*end marker"):
        sample_reads(tmp_path, tmp_path / "cut.cram", designs=designs)


@pytest.mark.parametrize("in_design_file", [True, False])
def test_a_cram_file_may_be_aligned_to_designs_with_their_primers(tmp_path, in_design_file):
    primers = {"left_primer": "ACGTTGCAAGGT", "right_primer": "TTGACCAGTACG"}
    ordered = [primers["left_primer"] + design + primers["right_primer"] for design in POOL]
    write_aligned(tmp_path / "r.cram", ordered, whole(ordered))
    designs = write_designs(tmp_path / "d.fa", ordered if in_design_file else POOL)
    assert list(sample_reads(tmp_path, tmp_path / "r.cram", designs=designs, **primers)["sequence"]) == ordered * 5


def test_reads_that_failed_qc_are_left_out_with_a_note(tmp_path):
    write_aligned(tmp_path / "r.bam", POOL, [*whole(POOL)[:30], *whole(POOL, 0x200)[:7]], "wb")
    assert list(sample_reads(tmp_path, tmp_path / "r.bam")["sequence"]) == POOL
    assert "7 reads flagged as failing QC" in read_metadata(tmp_path / "reads.parquet")["notes"][0]


def test_mates_may_lie_in_two_bam_files_and_a_failed_one_takes_its_pair(tmp_path):
    write_aligned(tmp_path / "1.bam", POOL, [(77, 0, "*", raw(design)) for design in POOL], "wb")
    mates = [(141 | 0x200 * (k == 0), 0, "*", raw(reverse_complement(design))) for k, design in enumerate(POOL)]
    write_aligned(tmp_path / "2.bam", POOL, mates, "wb")
    assert list(sample_reads(tmp_path, tmp_path / "1.bam", mates=tmp_path / "2.bam")["sequence"]) == POOL[1:]
    with pytest.raises(DamagepathError, match=r"2\.bam.*only second mates"):
        sample_reads(tmp_path, tmp_path / "2.bam", mates=tmp_path / "1.bam")


@pytest.mark.parametrize("header", ["@RG\tID:a", "@PG\tID:b", "@CO\ttext", "@HD\tVN:1.6"])
def test_unaligned_sam_may_begin_with_any_header_line(tmp_path, header):
    lines = [f"r{k}\t4\t*\t0\t0\t*\t*\t0\t0\t{design}\t*" for k, design in enumerate(POOL)]
    (tmp_path / "r.sam").write_text("\n".join([header, *lines, ""]))
    assert list(sample_reads(tmp_path, tmp_path / "r.sam")["sequence"]) == POOL


@pytest.mark.parametrize("sequence, cause", [("*", "SEQ is missing"), ("=" * 102, "has = in its SEQ")])
def test_a_record_without_its_bases_has_a_message_of_its_own(tmp_path, sequence, cause):
    write_aligned(tmp_path / "r.bam", POOL, [(16, 0, "102M", sequence)], "wb")
    with pytest.raises(DamagepathError, match=f"r.bam: read 'r0'.*{cause}"):
        sample_reads(tmp_path, tmp_path / "r.bam")
