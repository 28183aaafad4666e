"""A lab's own sheet and question, through every rule: twins, odd names, a text exposure and another method."""

import pandas as pd
import yaml

from damagepath.designs.files import read_design_file
from damagepath.files.tables import read_table
from tests.helpers import SMALL_CONFIG, damagepath


def test_a_vendor_sheet_with_its_own_exposure(small_study, tmp_path):
    designs = read_design_file(small_study / "designs.fasta")
    designs["oligo"] = ["=1+1", "NA", "<i>", *(f"{k:03d}" for k in range(3, 500))]
    designs = designs.assign(coating=["<bare>", "silica $1$"] * 250, plate=list("abcde") * 100)
    pd.concat([designs, designs[3:4].assign(oligo="twin")]).to_csv(tmp_path / "order.csv", sep=";", index=False)
    config = SMALL_CONFIG | {
        "duplicate_designs": "keep_first",
        "mediation": {"exposure": "coating", "covariates": ["gc", "plate", "length"], "method": "survhima"},
        "checks": {"repeats": 1},
    }
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    inputs = ("--designs", "order.csv", "--samples", small_study / "samples.tsv", "--config", "config.yaml")
    result = damagepath("run", *inputs, "--out", "out", "--cores", 2, cwd=tmp_path)
    assert result.returncode == 0, result.stderr

    outcome = read_table(tmp_path / "out/cohort/outcome.parquet").set_index("oligo")
    assert list(outcome.index[:4]) == ["=1+1", "NA", "<i>", "003"]
    assert outcome["status"]["twin"] == "duplicate" and pd.isna(outcome["event"]["twin"])
    assert read_table(tmp_path / "out/cohort/coverage.parquet").query("oligo == '003'")["reads"].min() > 0
    assert read_table(tmp_path / "out/mediation/summary.parquet")["exposure"].item() == "coating"
    assert "\n'=1+1\t" in (tmp_path / "out/cohort/outcome.tsv").read_text()
    page = (tmp_path / "out/report.html").read_text()
    assert "twin = 003" in page and "not adjusted for: length" in page and "&lt;bare&gt;" in page
