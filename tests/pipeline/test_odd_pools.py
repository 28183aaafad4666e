"""Pools at the edge of what the checks and the profile can say anything about."""

import random
import re

from damagepath import profile
from damagepath.files.tables import read_table
from damagepath.simulate.world import random_pool
from tests.helpers import damagepath, fastq, write_designs


def test_a_series_without_any_error_in_which_designs_of_two_lengths_only_drop_out(tmp_path):
    rng, pool = random.Random(0), random_pool(60, seed=2, length=40) + random_pool(60, seed=3, length=70)
    for name, kept in (("a", pool), ("b", rng.sample(pool, 80))):
        (tmp_path / f"{name}.fq").write_text(fastq(kept * 40))
    (tmp_path / "s.csv").write_text("library,time,reads\na,0,a.fq\nb,5,b.fq\n")
    (tmp_path / "c.yaml").write_text("thresholds: {tau: [0.03], phi: [0.3]}\nchecks: {repeats: 1}")
    inputs = ("--designs", write_designs(tmp_path / "d.fa", pool), "--samples", tmp_path / "s.csv")
    result = damagepath("run", *inputs, "--config", tmp_path / "c.yaml", "--out", tmp_path / "out")
    assert result.returncode == 0, result.stderr
    assert "No clear link" in result.stderr and "40 oligos have no read at all in b" in result.stderr
    assert "resampling the baseline would give about 0." in (tmp_path / "out/report.html").read_text()
    of_libraries = re.findall(r"\w+Warning", (tmp_path / "out/.damagepath/snakemake.log").read_text())
    assert "nan" not in result.stderr and not of_libraries
    assert read_table(tmp_path / "out/checks/effects.parquet").set_index("part")["estimate"]["mediated"] == 0


def test_a_profile_of_one_design(tmp_path):
    (design,) = random_pool(1, seed=2)
    (tmp_path / "r.fq").write_text(fastq([design] * 30 + [design[:50] + design[51:]]))
    results = profile([design], tmp_path / "r.fq")
    assert results.write_report(tmp_path / "report.html").exists()
    assert "nan" not in repr(results) and results.table("oligos")["reads"].item() == 31
