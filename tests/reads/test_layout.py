"""Only real damage counts, whatever else the reads hold or lack."""

import random

import pytest
from Bio.Seq import reverse_complement

from damagepath.cli import main
from damagepath.errors import DamagepathError
from damagepath.files.tables import read_metadata, read_table
from damagepath.reads.layout.in_words import in_words
from tests.helpers import ADAPTER, align, fastq, rates, raw, stage_of, write_designs
from tests.layouts import damaged, dna, random_library

LEFT, RIGHT = "TTGACCAGTAGGCATCGATT", "GCTAAGCTTGCATGCAATTC"


@pytest.fixture
def rng():
    return random.Random(10)


@pytest.fixture
def designs(rng):
    return [dna(rng, 110) for _ in range(100)]


@pytest.fixture
def inserts(designs, rng):
    return [damaged(rng.choice(designs), rng) for _ in range(3000)]


@pytest.fixture
def plain(designs, inserts, tmp_path):
    """The rates of the same inserts in the study's layout."""
    return rates(stage_of(tmp_path / "plain", designs, map(raw, inserts)))


def notes(paths):
    return " ".join(read_metadata(paths["counts"])["notes"])


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_a_random_layout_gives_the_true_rates(seed, tmp_path):
    library = random_library(seed)
    paths = stage_of(tmp_path, library.designs, library.reads)
    counts = read_table(paths["counts"]).iloc[0]
    assert rates(paths) == pytest.approx(library.truth, abs=0.05), library.recipe
    assert counts["assigned"] + counts["too_short"] > 0.99 * counts["sampled"], library.recipe


@pytest.mark.parametrize(
    "wrap, found",
    [
        (lambda insert, rng: raw(dna(rng, rng.randrange(8)) + insert), "0 to 7 variable bases, then 110 bases of"),
        (lambda insert, rng: raw("ACTG" + insert), "ACTG, then 110 bases of design, then TruSeq adapter"),
        (lambda insert, rng: raw(insert + dna(rng, 8)), "design, then 8 variable bases, then TruSeq adapter"),
        (lambda insert, rng: raw(LEFT + insert + RIGHT, 200), f"{LEFT}, then 110 bases of design, then {RIGHT}"),
        (lambda insert, rng: insert + rng.choice(["", "", "G"]), "design, then 0 to 1 variable base"),
        (lambda insert, rng: (insert + "G" * 60)[:150], "design, then GGGG"),
        (lambda insert, rng: raw(dna(rng, 8) * (rng.random() < 0.02) + insert), "110 bases of design"),
    ],
    ids=["stagger", "barcode", "umi", "primers", "extra cycle", "no signal", "rare barcode"],
)
def test_structure_is_described_and_is_no_damage(wrap, found, designs, inserts, plain, rng, tmp_path):
    paths = stage_of(tmp_path, designs, [wrap(insert, rng) for insert in inserts])
    assert rates(paths) == pytest.approx(plain, abs=0.015)
    assert found in in_words(read_table(paths["layout"]))[0]


def test_beside_long_random_flanks_only_the_kind_of_an_error_at_the_edge_is_in_doubt(
    designs, inserts, plain, rng, tmp_path
):
    reads = [dna(rng, rng.randrange(300)) + insert + dna(rng, rng.randrange(300)) for insert in inserts]
    found = rates(stage_of(tmp_path, designs, reads))
    # A substituted last base and a deleted one give the same reads here, so only their sum can be held closely.
    assert sum(found) == pytest.approx(sum(plain), abs=0.01)
    assert found == pytest.approx(plain, abs=0.02)


def test_a_strand_too_rare_to_learn_from_gets_no_false_errors(designs):
    reads = [raw(LEFT + design + RIGHT, 200) for design in designs * 10]
    hits, _ = align(designs, reads + [raw(reverse_complement(LEFT + design + RIGHT), 200) for design in designs[:5]])
    assert set(hits["distance"]) == {0}


def test_designs_that_overlap_each_other_are_told_apart_beside_a_stagger(rng):
    text = dna(rng, 2000)
    designs = [text[start : start + 100] for start in range(0, 1900, 25)]
    hits, _ = align(designs, [dna(rng, rng.randrange(8)) + damaged(design, rng)[:85] for design in designs * 20])
    assert list(hits["design"]) == list(range(len(designs))) * 20


def test_the_settings_alone_are_used_if_asked_for_with_a_warning(designs, inserts, tmp_path):
    paths = stage_of(tmp_path, designs, [raw("ACTG" + insert) for insert in inserts], layout="as_given")
    assert rates(paths)[2] == pytest.approx(400 / 110, rel=0.02) and "do not begin and end as" in notes(paths)


def test_a_primer_typed_as_it_was_ordered_is_named_and_does_no_harm(designs, inserts, plain, tmp_path):
    reads = [raw(LEFT + insert + RIGHT, 200) for insert in inserts]
    paths = stage_of(tmp_path, designs, reads, left_primer=LEFT, right_primer=reverse_complement(RIGHT))
    assert rates(paths) == pytest.approx(plain, abs=0.005)
    assert f"its reverse complement, {RIGHT}" in notes(paths) and "left_primer" not in notes(paths)
    assert "primer" not in notes(stage_of(tmp_path, designs, reads, left_primer=LEFT, right_primer=RIGHT))


def test_a_garbled_end_is_no_loss_but_a_break_before_the_adapter_is(designs, rng):
    whole = [raw(design + RIGHT, 200) for design in designs * 5]
    garbled = designs[0][:90] + designs[0][90:].translate(str.maketrans("ACGT", "CATG")) + dna(rng, 90)
    hits, errors = align(designs, [raw(designs[0][:90], 200), garbled, *whole])
    assert [(kind, size) for kind, _, size, _ in errors[0]] == [("delrun", 20)]
    assert hits["end"][1] > 105 and max(size for _, _, size, _ in errors[1]) < 8


def sometimes(share, change):
    return lambda insert, rng: change(insert, rng) if rng.random() < share else insert


TRIMMED = sometimes(0.2, lambda insert, rng: insert[: -rng.randint(1, 25)])
HEADLESS = sometimes(0.1, lambda insert, rng: insert[rng.randint(1, 15) :])
TAILLESS = sometimes(0.1, lambda insert, rng: insert[: -rng.randint(1, 15)])
EITHER_STRAND = sometimes(0.5, lambda insert, rng: reverse_complement(insert))


def sequenced(insert, rng):
    return raw(insert)


@pytest.mark.parametrize(
    "damage, reading, decision",
    [
        ([], [TRIMMED], "unread"),
        ([], [EITHER_STRAND, TRIMMED], "unread"),
        ([], [lambda insert, rng: insert[12:-9]], "damage"),
        ([], [lambda insert, rng: insert[:80]], "unread"),
        ([], [sequenced, sometimes(0.3, lambda read, rng: read[: rng.randint(70, 149)])], "unread"),
        ([HEADLESS], [], "damage"),
        ([HEADLESS], [sequenced], "unread"),
        ([TAILLESS], [sequenced], "unread"),
        ([TAILLESS], [EITHER_STRAND], "damage"),
        ([HEADLESS, TAILLESS], [], "damage"),
        ([HEADLESS], [lambda insert, rng: raw(dna(rng, 8) + insert)], "unread"),
    ],
)
def test_lost_ends_count_and_unread_ends_do_not(damage, reading, decision, designs, inserts, rng, tmp_path):
    def after(steps, reads):
        for step in steps:
            reads = [step(read, rng) for read in reads]
        return reads

    molecules = after(damage, inserts)
    lost = 100 * (1 - sum(map(len, molecules)) / (110 * len(molecules)))
    paths = stage_of(tmp_path, designs, after(reading, molecules))
    assert rates(paths) == pytest.approx((lost, 0.3, 0), abs=0.04)
    assert read_table(paths["counts"])["short_ends"].item() == decision


@pytest.mark.parametrize(
    "steps",
    [
        [sometimes(0.15, lambda insert, rng: insert[:-8])],
        [HEADLESS, TAILLESS, TAILLESS],
        [lambda insert, rng: insert[rng.randint(0, 9) :]],
    ],
    ids=["at one place", "both ends unevenly", "most heads"],
)
def test_ends_that_could_be_either_stop_until_a_setting_decides(steps, designs, inserts, plain, rng, tmp_path):
    for step in steps:
        inserts = [step(insert, rng) for insert in inserts]
    with pytest.raises(DamagepathError, match=r"r\.fq.*cannot tell.*reads\.short_ends"):
        stage_of(tmp_path, designs, inserts)
    lost = 100 * (1 - sum(map(len, inserts)) / (110 * len(inserts)))
    assert rates(stage_of(tmp_path, designs, inserts, short_ends="damage"))[0] == pytest.approx(lost, abs=0.01)
    assert rates(stage_of(tmp_path, designs, inserts, short_ends="unread")) == pytest.approx(plain, abs=0.03)


def test_qualities_decide_what_lengths_alone_cannot(designs, inserts, plain, rng, tmp_path):
    heads = [HEADLESS(insert, rng) for insert in inserts]
    reads = [head[: -rng.randint(1, 15)] if k % 5 == 0 else head for k, head in enumerate(heads)]
    fading = ["F" * (len(read) - 5) + ("9876" if k % 5 == 0 else "FFFF") + "F" for k, read in enumerate(reads)]
    assert "qualities fade" in notes(stage_of(tmp_path, designs, reads, fading))
    reads = [TRIMMED(insert, rng) for insert in inserts]
    with pytest.raises(DamagepathError, match="qualities show no trimming"):
        stage_of(tmp_path, designs, reads, ["".join(rng.choices("FFFF#", k=len(read))) for read in reads])


def test_check_names_what_would_pass_for_ageing(designs, inserts, tmp_path, capsys):
    libraries = {
        "first": fastq(map(raw, inserts)),
        "same": fastq(map(raw, inserts[::-1][:2000])),
        "coded": fastq(raw("ACTG" + insert) for insert in inserts),
        "short": fastq(raw(insert, 100) for insert in inserts),
        "poor": fastq(map(raw, inserts)).replace("F" * 30, "F" * 29 + "#"),
    }
    for name, text in libraries.items():
        (tmp_path / name).write_text(text)
    rows = "".join(f"{name}\t{time}\t{name}\n" for time, name in enumerate(libraries))
    (tmp_path / "samples.tsv").write_text(f"library\ttime\treads\n{rows}")
    inputs = ("--designs", write_designs(tmp_path / "d.fa", designs), "--samples", tmp_path / "samples.tsv")
    assert main(["check", *map(str, inputs)]) == 0
    output = capsys.readouterr().out
    warnings = output[output.index("Warning") :]
    assert "layout: coded has ACTG" in warnings and "same" not in warnings and "No fault" not in warnings
    assert "read length: first has a median of 150, but short has a median of 100" in warnings
    assert "poor has 2.7" in warnings


@pytest.mark.parametrize("wrap", [str, raw, lambda insert: raw(f"ACGTTGCA{insert}")], ids=["bare", "raw", "barcode"])
@pytest.mark.parametrize("strand", [str, reverse_complement])
def test_fragments_are_placed_with_their_breaks(wrap, strand, designs, rng, tmp_path):
    pieces = {
        ("prefix", 0, 45): lambda design: design[:45],
        ("suffix", 60, 110): lambda design: design[60:],
        ("middle", 30, 70): lambda design: design[30:70],
        ("inner_loss", 30, 80): lambda design: design[:30] + design[80:],
    }
    others = [dna(rng, 50), designs[0][:40] + designs[1][70:], designs[0][:60] + dna(rng, 50), designs[0][:12]]
    broken = [piece(design) for design in designs for piece in pieces.values()]
    paths = stage_of(tmp_path, designs, [wrap(strand(read)) for read in broken + others + designs * 3])
    fragments, counts = read_table(paths["fragments"]), read_table(paths["counts"]).iloc[0]
    assert list(fragments["read"]) == list(range(400)) and counts["fragments"] == 400 <= counts["no_match"]
    assert list(fragments["oligo"]) == [f"d{k // 4}" for k in range(400)]
    assert set(fragments["strand"]) == {"+" if strand is str else "-"}
    for k, (kind, start, end) in enumerate(pieces):
        rows = fragments[k::4]
        assert set(rows["kind"]) == {kind} and (rows["start"].median(), rows["end"].median()) == (start, end)
        assert (rows["start"] - start).abs().max() <= 5 >= (rows["end"] - end).abs().max()


def test_a_fragment_that_two_designs_share_is_of_neither(designs, rng, tmp_path):
    twin = designs[0][:60] + dna(rng, 50)
    paths = stage_of(tmp_path, [*designs, twin], map(raw, [twin[:50], twin[65:], *designs]))
    fragments = read_table(paths["fragments"])
    assert list(fragments["read"]) == [0, 1] and list(fragments["oligo"].isna()) == [True, False]


def test_the_studys_layout_is_put_in_words(designs, tmp_path):
    paths = stage_of(tmp_path, designs, [design + ADAPTER[:20] for design in designs])
    assert in_words(read_table(paths["layout"])) == ["Forward reads (100%): 110 bases of design, then TruSeq adapter"]
