"""The default estimator on worlds unlike the paper's, its checks of the model, and real tables."""

import numpy as np
import pandas as pd
import pytest

from damagepath import mediate
from damagepath.cli import main
from damagepath.evaluation.batches import run_batch
from damagepath.mediation.methods.joint_test import joint_q_values
from damagepath.stats.linear import two_sided_p
from tests.helpers import lifelines
from tests.mediation.test_mediate import OPTIONS, ROLES, found, planted


def scores(setting, replicates):
    return run_batch(setting, "tuned", range(replicates), seed=31)


@pytest.mark.parametrize("setting", ["weak-n500-c30", "correlated-n500-c30"])
def test_modest_mediators_are_found_among_many(setting):
    fits, effects = scores(setting, 4)
    assert effects["significant"].mean() > 0.75 and fits.filter(like="false_").to_numpy().sum() <= 2


def test_many_small_effects_are_not_booked_as_a_direct_one():
    fits, _ = scores("dense-n2000-c50", 3)
    assert abs(fits["gamma"].mean()) < 0.08 and abs(fits["indirect_all_bias"].mean()) < 0.08


@pytest.mark.parametrize("n, p, moved, alpha", [(2000, 300, 300, 0.04), (400, 600, 300, 0.25)])
def test_nor_are_those_too_faint_or_too_many_for_a_term_each(n, p, moved, alpha):
    fits, beta = [], 0.6 / (moved * alpha) * (np.arange(p) < moved)
    for rng in map(np.random.default_rng, range(4)):
        x = rng.normal(size=n)
        m = rng.normal(size=(n, p)) + np.outer(x, alpha * (beta > 0))
        table = pd.DataFrame(m).add_prefix("M").assign(X=x, status=1, time=rng.exponential(np.exp(-m @ beta)))
        fits.append(mediate(table, "time", "status", "X", "M*", c_index=False).summary)
    # The error of a mean of four is half that of one fit.
    fit = pd.concat(fits).mean(numeric_only=True)
    assert abs(fit["gamma"]) < 1.5 * fit["gamma_se"] and fit["total"] > 0.35
    assert fit["indirect_all"] == pytest.approx(0.6, abs=0.06 + 1.5 * fit["indirect_all_se"])


def test_a_shared_nonlinear_cause_makes_no_false_alphas():
    assert scores("shared_cause-n1000-c30", 5)[0]["null_alphas_rejected"].mean() < 0.09


@pytest.mark.parametrize("neither", [0, 300])
@pytest.mark.parametrize(
    "both, alpha_only, beta_only",
    [
        (0, 10, 10),
        (0, 0, 0),
        (0, 200, 0),
        (10, 30, 30),
        (0, 20, 1),
        (0, 1, 20),
        (0, 1, 1),
        (0, 2, 2),
        (1, 20, 1),
        (3, 5, 0),
    ],
)
def test_the_joint_test_holds_its_false_discovery_rate(both, alpha_only, beta_only, neither):
    rng, shares = np.random.default_rng(0), []
    neither += 3 * (both + alpha_only + beta_only == 0)
    kinds = np.repeat([[4, 4], [6, 0], [0, 6], [0, 0]], [both, alpha_only, beta_only, neither], axis=0)
    for _ in range(1500):
        called = joint_q_values(*two_sided_p(rng.normal(kinds), np.ones(1)).T) < 0.05
        shares.append(called[both:].sum() / max(called.sum(), 1))
    # Without idle mediators the rate may be all of the level, and so a sample of it may pass the level by chance.
    assert np.mean(shares) < 0.05 + (neither < 300) * 2 * np.std(shares) / np.sqrt(len(shares))


@pytest.mark.parametrize("options", [{}, {"preset": "paper", "ties": "efron"}, {"method": "survhima"}], ids=str)
def test_the_total_effect_is_lifelines(options):
    table, theirs = lifelines("untied")
    result = mediate(table, "time", "status", "X", "M1", **options)
    assert list(result.summary.loc[0, ["total", "total_se"]]) == pytest.approx(theirs["exposure_alone"], abs=1e-4)


def test_an_effect_that_fades_is_named():
    table, rng = planted(n=800), np.random.default_rng(1)
    early = rng.exponential(np.exp(-1.5 * table["M1"]))
    result = mediate(
        table.assign(time=np.where(early < 0.4, early, 0.4 + rng.exponential(size=800)), status=1), **ROLES
    )
    assert "not proportional for 'M1': its log hazard ratio falls" in str(result)
    assert mediate(table, **ROLES).diagnostics["passed"].all()


@pytest.mark.parametrize("level", ["a", "z"], ids=["reference", "other"])
@pytest.mark.parametrize("method", ["deep", "survhima"])
def test_a_level_without_events_gives_a_fit_and_a_note(level, method):
    table = planted()
    site = np.where(table.index.isin(table.index[table["status"] == 0][:3]), level, np.resize(["m", "n"], 400))
    result = mediate(table.assign(Z3=site), **ROLES, method=method, c_index=False)
    assert result.summary["converged"][0] and result.summary["n"][0] == 400 and {"M1", "M2"} <= found(result)
    assert f"level '{level}' of 'Z3' has 3 rows and no event" in str(result)


def test_a_copy_of_the_outcome_and_too_few_events_are_named():
    table = planted(n=45)
    result = mediate(table.assign(M5=table["time"]), **ROLES)
    assert "'M5' separates the events" in str(result) and "Column 'status' has" in str(result)


def test_failure_seen_only_at_visits_does_not_shrink_beta():
    rng = np.random.default_rng(3)
    x, m = rng.normal(size=(2, 30_000))
    visit = np.ceil(rng.exponential(2 * np.exp(-1.2 * m)))
    table = pd.DataFrame({"time": visit.clip(max=3), "status": visit <= 3, "X": x, "M1": m})
    usual, efron = (
        mediate(table, "time", "status", "X", "M1", ties=ties).pathways["beta"][0] for ties in (None, "efron")
    )
    assert usual == pytest.approx(1.2, abs=0.04) and efron < 1.12


def test_a_table_wider_than_any_block_gives_the_same_result(monkeypatch):
    table = planted(n=200, p=500, beta=1.0).assign(M7=1.0)
    whole = mediate(table, **ROLES)
    monkeypatch.setattr("damagepath.mediation.blocks._BLOCK_VALUES", 5000)
    pd.testing.assert_frame_equal(mediate(table, **ROLES).pathways, whole.pathways, rtol=1e-3)


def test_the_command_writes_a_report_in_which_names_stay_text(tmp_path):
    planted().rename(columns={"M1": "M<b>$1$"}).to_csv(tmp_path / "t.csv", index=False)
    assert main(["mediate", str(tmp_path / "t.csv"), *OPTIONS, "--out", str(tmp_path)]) == 0
    page = (tmp_path / "report.html").read_text()
    assert "2 of 12 mediators link X to survival" in page and "M&lt;b&gt;$1$" in page and "M<b>" not in page
    assert page.count("<img") == 4 and "need not add up" in page


def test_hepatitis_c_protects_through_hepatitis_b_and_harms_directly(validation_data):
    """Against least squares and a Breslow Cox fit of the table of Huang and Yang (2017)."""
    table = pd.read_csv(validation_data / "survival-tables/hcvhbv_liver.txt", sep="\t").rename(columns=str.strip)
    covariates = ["agegp*", "gender", "smoke", "alcohol"]
    result = mediate(table, "hcc.time", "status", "HCV.cat", "HBV", covariates, ties="breslow")
    path, fit = result.pathways.iloc[0], result.summary.iloc[0]
    assert (path["alpha"], path["beta"], fit["gamma"]) == pytest.approx((-0.903, 0.514, 1.182), rel=0.02)
    assert path["significant"] and fit["indirect_all"] < 0 < fit["total"] < fit["gamma"]


def test_a_real_table_with_a_level_without_events(validation_data):
    table = pd.read_csv(validation_data / "survival-tables/GSE7390.csv")
    result = mediate(table, "t.tdm", "e.tdm", "er", "X*", ["age", "size", "grade"])
    assert result.summary["converged"][0] and "of 'grade' has 2 rows and no event" in str(result)
