"""The paper's simulation study."""

import numpy as np
import pandas as pd
import pytest

from damagepath.evaluation.batches import run_batch
from damagepath.evaluation.summary import summarise
from tests.helpers import snakemake


def test_measures_are_means_over_replicates_beside_the_published_ones():
    fits, effects = run_batch("normal-n500-c20", "tuned", range(3), seed=7)
    results = summarise(fits.assign(false_neither=[0, 0, 10], true_found=10), effects).set_index(["metric", "mediator"])
    by_replicate = (effects["error"] ** 2).groupby(effects["replicate"]).mean()
    assert list(results.loc[("mse", "all"), ["value", "mc_error"]]) == pytest.approx(
        [by_replicate.mean(), by_replicate.std() / 3**0.5]
    )
    assert results["value"]["fdr", "all"] == pytest.approx(0.5 / 3)
    assert (results["published"]["bias", "M9"], results["published"]["power", "all"]) == (-0.0281, 0.9945)
    assert results["value"]["mse", "all"] < 0.005 and results["value"]["power", "all"] > 0.9


def test_agreement_allows_for_the_papers_own_error_and_for_events_that_we_never_saw():
    fits, effects = run_batch("normal-n1000-c20", "survhima", range(1), seed=7)
    assert set(fits["method"]) == {"survhima", "survhima_unadjusted"}
    assert effects.groupby("mediator")["error"].nunique().eq(1).all()
    fits, effects = (pd.concat(table.assign(replicate=k) for k in range(200)) for table in (fits, effects))
    published = summarise(fits, effects).set_index(["method", "metric", "mediator"])["published"]["survhima"]
    # With an SD of 0.1 each mean has an error of 0.0071, and their difference one of 0.01.
    scatter = np.where(effects["replicate"] % 2, 0.1, -0.1)
    gaps = effects["mediator"].map({"M1": 0.018, "M2": 0.022})
    effects = effects.assign(error=effects["mediator"].map(published["bias"]) + gaps + scatter, significant=True)
    found = summarise(fits.assign(false_alpha_only=0, false_beta_only=0, false_neither=0), effects)
    agrees = found.set_index(["method", "metric", "mediator"])["agrees"]["survhima_unadjusted"]
    assert (agrees["bias", "M1"], agrees["bias", "M2"], agrees["fdr", "all"]) == (True, False, False)
    power = found[found["metric"] == "power"].iloc[0]
    # Our 2,000 calls all succeed, and 5 of the paper's fail.
    assert power["mc_error"] == 0 and power["published_error"] == pytest.approx((5 / 4000 / 2000) ** 0.5, rel=0.01)
    assert pd.isna(agrees["gamma", "all"])


def test_the_study_runs_in_batches_without_any_download(tmp_path):
    study = "{batch: 1, methods: [survhima], replicates_by_setting: {'*': 0, normal-n500-c20: 2}}"
    unused = (
        "{ena_report_url: 'http://127.0.0.1:9', ena_files_url: 'http://127.0.0.1:9', designs_url: 'http://127.0.0.1:9'}"
    )
    result = snakemake(tmp_path, "simulation", "--cores", 2, "--config", f"simulation={study}", f"download={unused}")
    assert result.returncode == 0, result.stderr
    assert len(list(tmp_path.rglob("*.fits.parquet"))) == 2 and (tmp_path / "results/simulation/fdr_power.pdf").exists()
    assert "[-0.0713]" in (tmp_path / "results/simulation/tables.md").read_text()
