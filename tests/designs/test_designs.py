import gzip
import math
from collections import Counter
from itertools import groupby
from statistics import pstdev

import openpyxl
import pytest
from Bio.Seq import reverse_complement

from damagepath.designs.features import sequence_features
from damagepath.designs.table import load_designs
from damagepath.errors import DamagepathError, UsageError
from damagepath.experiment.predictors import choose_predictors
from damagepath.settings.stages import DesignSettings, PredictorSettings
from damagepath.simulate.world import random_pool
from tests.helpers import typed

A, B, C = (random_pool(1, seed=size, length=size)[0] for size in (40, 41, 72))
CSV = f"name,sequence\n001,{A}\nNA,{B}\n1e5,{C}\n"


def load(tmp_path, content, **settings):
    (tmp_path / "pool.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return load_designs(tmp_path / "pool.txt", typed(DesignSettings, **settings))[0]


def test_features_match_their_definitions():
    sequences = [A, "A" * 30, "AAAT" + B + "T", "T" + C]
    for sequence, row in zip(sequences, sequence_features(sequences).itertuples(), strict=True):
        runs = [len(list(run)) for _, run in groupby(sequence)]
        words = Counter(sequence[k : k + 3] for k in range(len(sequence) - 2))
        shares = [count / words.total() for count in words.values()]
        windows = [sum(base in "GC" for base in sequence[k : k + 12]) / 12 for k in range(0, len(sequence) - 11, 12)]
        assert (row.max_homopolymer, row.homopolymer_load) == (max(runs), sum(run >= 3 for run in runs))
        assert row.gc == sum(base in "GC" for base in sequence) / len(sequence)
        assert row.entropy3 == pytest.approx(-sum(share * math.log2(share) for share in shares))
        assert row.gc_heterogeneity == pytest.approx(pstdev(windows))


def test_features_of_the_real_pool(validation_data):
    designs, _ = load_designs(validation_data / "genscript-pool" / "designs.fasta", DesignSettings.default())
    expected = {
        "gc": (0.4933, 0.0484),
        "max_homopolymer": (4.0036, 0.9420),
        "homopolymer_load": (4.4891, 1.8722),
        "entropy3": (5.4673, 0.0995),
        "gc_heterogeneity": (0.1277, 0.0339),
    }
    assert len(designs) == 12_472
    for name, figures in expected.items():
        assert (designs[name].mean(), designs[name].std()) == pytest.approx(figures, abs=1e-4)


FORMS = {
    "fasta": f">001 first\r\n{A[:20]}\r\n{A[20:]}\r\n\r\n>NA\r\n{B.lower()}\r\n>1e5\r\n{C}",
    "csv": CSV,
    "gzip": gzip.compress(CSV.encode()),
    "utf-16 tabs": CSV.replace(",", "\t").encode("utf-16"),
    "vendor": f"\ufeffOrder 17;;\n;;\n Sequence Name ; Sequence ;Scale\n001; {A} ;1\n;;\nNA;{B};1\n1e5;{C};1\n",
    "no header": CSV.partition("\n")[2],
    "no header, with genes": f"001\t{A}\tTP53\nNA\t{B}\tTP53\n1e5\t{C}\tMYC\n",
    "modified": f"name,sequence\n001,/5Phos/{A}\nNA,{B[0]}*{B[1:-1]}*{B[-1]}\n1e5,5'-[Btn]{C}/3AmMO/-3'\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_designs_with_names_as_text(tmp_path, form):
    designs = load(tmp_path, FORMS[form])
    assert (list(designs["oligo"]), list(designs["sequence"])) == (["001", "NA", "1e5"], [A, B, C])


def test_mixed_bases_are_kept_and_removed_marks_are_noted(tmp_path):
    (tmp_path / "pool.fa").write_text(f">x\n{A}nnk{B}\n>y\n/5Phos/{C}\n")
    designs, notes = load_designs(tmp_path / "pool.fa", DesignSettings.default())
    assert list(designs["sequence"]) == [f"{A}NNK{B}", C] and notes[0].endswith("from the designs y.")


def test_one_sequence_a_line_is_numbered(tmp_path):
    assert list(load(tmp_path, f"{A}\n\n{B}\n")["oligo"]) == ["1", "2"]


def test_excel_keeps_shown_zeros_and_extra_columns(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["Pool 3"], [], ["ID", "Sequence", "tm"], [1, A, 61.5], ["NA", B, 59]):
        workbook.active.append(row)
    workbook.active["A4"].number_format = "000"
    workbook.save(tmp_path / "order.xlsx")
    designs = load(tmp_path, (tmp_path / "order.xlsx").read_bytes())
    assert (list(designs["oligo"]), list(designs["tm"])) == (["001", "NA"], [61.5, 59])


@pytest.mark.parametrize(
    "content, message",
    [
        (f">x\n{A}\n>x\n{B}", "duplicate names: x"),
        (f">x\n{A}\n>y\n{reverse_complement(A)}", "duplicate sequences.*y = x"),
        (f">x\n{A}\n>y\n{B}X", r"other characters.*y \(X\)"),
        (f">x\n{A}\n>y\n{B}/iBiodT/{A}", r"y \(/\).*modification"),
        (f">x\n{A}\n>y\n{'NNK' * 9}ACGT", "not mixed, unlike y"),
        (f">x\n>y\n{B}", r"x \(0\)"),
        (f">x\n{A * 60}", "15 to 2,000 bases"),
        (f"{A}?\n{B}\n", "no header"),
        (f"name,left,right\nx,{A},{B}", "any of left, right"),
        ("just some words", "no designs found"),
        (f"name,sequence\nµ1,{A}".encode("cp1252"), "line 2.*UTF-8"),
    ],
)
def test_faults_are_reported_by_name(tmp_path, content, message):
    with pytest.raises(DamagepathError, match=f"pool.txt.*{message}"):
        load(tmp_path, content)


def test_a_pool_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("damagepath.designs.table.MOST_DESIGNS", 2)
    with pytest.raises(DamagepathError, match="past the limit of 2 designs"):
        load(tmp_path, CSV)


def test_configured_primers_come_off_designs_that_include_them(tmp_path):
    assert list(load(tmp_path, f"GATTACA{A}\nGATTACA{B}", left_primer="gattaca")["sequence"]) == [A, B]


def test_any_column_can_be_the_exposure_and_constant_gc_is_explained(tmp_path):
    designs = load(tmp_path, f"name;sequence;tm\na;{'ACGT' * 10};60,5\nb;{'AACCGGTT' * 5};61\n")
    settings = PredictorSettings.default()
    with pytest.raises(DamagepathError, match=r"'gc' is constant.*varies: .*tm"):
        choose_predictors(designs, "pool", settings)
    with pytest.raises(UsageError, match="Did you mean 'tm'"):
        choose_predictors(designs, "pool", typed(PredictorSettings, exposure="Tm"))
    table, notes = choose_predictors(designs, "pool", typed(PredictorSettings, exposure="tm"))
    assert list(table["tm"]) == [60.5, 61] and "homopolymer_load" in notes[0] and "homopolymer_load" not in table


@pytest.mark.parametrize(
    "written, read",
    [
        ("{}rGrUrC", "{}GTC"),
        ("mA*mU*mG*{}", "ATG{}"),
        ("/5Phos/{}/iMe-dC/G+AfU/3Bio/", "{}CGAT"),
        ("/52MOErA/{}[mU][5MedC]dT", "A{}TCT"),
        ("acgtrACGT{}", "ACGTRACGT{}"),
    ],
)
def test_vendors_marks_for_rna_and_methylated_bases_are_read(tmp_path, written, read):
    core = "ACGTTGCAAGGCTTAACCGT"
    (tmp_path / "d.csv").write_text(f"Name,Sequence\na,{written.format(core)}\n")
    designs, notes = load_designs(tmp_path / "d.csv", DesignSettings.default())
    assert designs["sequence"].item() == read.format(core) and bool(notes) == (written.upper() != read)


def test_designs_that_are_each_others_reverse_complement_are_told_to_add_the_primers(tmp_path):
    (tmp_path / "d.fa").write_text(">a\nAAAACCCCGGGGAACC\n>b\nGGTTCCCCGGGGTTTT\n")
    with pytest.raises(DamagepathError, match=r"b = a.*add the primers"):
        load_designs(tmp_path / "d.fa", DesignSettings.default())
