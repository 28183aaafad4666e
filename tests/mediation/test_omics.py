"""Hidden factors, broad exposures and gaps: against planted truth, and on real expression."""

import numpy as np
import pandas as pd
import pytest

from damagepath import DamagepathError, mediate
from damagepath.cli import main
from damagepath.mediation.methods.calibration import overlooked_variance
from tests.mediation.scores import ROLES, score_fit
from tests.mediation.test_mediate import OPTIONS, found, planted
from tests.simulators.omics import WORLDS, Omics, draw

SMALL = Omics(n=300, p=400, factors=True, moved_factor=0.7, factor_hazard=0.5)


def fits(name, count, **options):
    return pd.DataFrame(score_fit(draw(WORLDS[name], seed), WORLDS[name], **options) for seed in range(count))


@pytest.mark.parametrize("name", ["confounder", "factor_mediates", "broad"])
def test_mediators_and_the_direct_effect_are_found_beside_factors_and_bystanders(name):
    scores = fits(name, 5)
    assert scores["power"].mean() > 0.7 and scores["fdr"].mean() < 0.1
    assert (scores["gamma_error"] ** 2).mean() ** 0.5 < 0.3
    assert (scores["factors"] == 5 * WORLDS[name].factors).all()


@pytest.mark.parametrize("continuous", [False, True])
def test_intervals_of_risks_cover_the_counterfactual_truth(continuous):
    world = Omics(p=30, continuous=continuous)
    covered = pd.DataFrame(score_fit(draw(world, seed), world) for seed in range(30)).filter(like="_covered")
    # A true 95 % gives under 25 of 30 in one study of 300.
    assert len(covered.columns) == 5 and (covered.sum() >= 25).all()


def test_a_factor_that_mediates_has_its_part_given_separately():
    world = Omics(n=1500, p=1000, factors=True, moved_factor=0.7, factor_hazard=0.5)
    drawn = draw(world, 0)
    result = mediate(drawn.table, *ROLES, c_index=False)
    fit, risks = result.summary.iloc[0], result.risks.set_index("part")["estimate"]
    by_factor = drawn.mediated - drawn.truth.alpha @ drawn.truth.beta
    assert fit["indirect_factors"] == pytest.approx(by_factor, abs=2.5 * fit["indirect_factors_se"])
    assert fit["indirect_factors_se"] < 0.15 and "no data can tell which" in str(result)
    assert risks["total"] == pytest.approx(risks["direct"] + risks["mediated"])
    assert risks["mediated"] == pytest.approx(risks["factors"] + risks["mediated_without_factors"])


@pytest.mark.parametrize("real", [False, True])
def test_with_more_rows_than_mediators_the_factors_do_not_give_the_exposure_away(real, request):
    world, expression = Omics(n=900, p=150, factors=True), None
    if real:
        table = pd.read_csv(request.getfixturevalue("validation_data") / "survival-tables/ovarian.csv.gz")
        expression = table.filter(like="num_").to_numpy()
    scores = pd.DataFrame(score_fit(draw(world, seed, expression), world) for seed in range(4))
    assert scores["factors"].min() >= 3 and scores["power"].mean() > 0.8 and scores["gamma_error"].abs().max() < 0.45


@pytest.mark.parametrize("on_hazard", [0.0, 0.7])
def test_a_minor_factor_is_in_the_outcome_model_only_if_it_acts_on_the_hazard(on_hazard):
    rng, n = np.random.default_rng(0), 800
    batch, x, m = rng.normal(size=n), rng.integers(2, size=n), rng.normal(size=(n, 1500))
    m[:, :200] += 0.45 * batch[:, None]
    m[:, :3] += 0.8 * x[:, None]
    time = rng.exponential(np.exp(-0.4 * x - on_hazard * batch))
    result = mediate(pd.DataFrame(m).add_prefix("M").assign(X=x, time=time, status=1), *ROLES[:4], c_index=False)
    (factor,) = result.factors.itertuples()
    assert factor.variance_share < 0.05 and factor.in_hazard == bool(on_hazard)
    assert abs(factor.beta) == pytest.approx(on_hazard, abs=0.15) and not result.pathways["significant"].any()


@pytest.mark.parametrize("wanted, count", [("auto", 5), (0, 0), (2, 2)])
def test_the_number_of_factors_can_be_given(wanted, count):
    result = mediate(draw(SMALL, 0).table, *ROLES, hidden_factors=wanted, c_index=False)
    assert result.summary["hidden_factors"][0] == len(result.factors) == count


def test_two_cores_give_the_same_result(monkeypatch):
    monkeypatch.setattr("damagepath.mediation.blocks._BLOCK_VALUES", 9000)
    table = draw(SMALL, 1).table
    table.iloc[::17, 4::3] = np.nan
    one, two = (mediate(table, *ROLES, impute=True, cores=cores) for cores in (1, 2))
    for name in ("pathways", "summary", "risks", "factors"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(two, name), check_exact=True)


def test_a_later_fit_without_factors_leaves_no_figure_of_them(tmp_path):
    draw(SMALL, 0).table.to_parquet(tmp_path / "t.parquet")
    for wanted, shown in (("auto", True), ("0", False)):
        flags = ["--hidden-factors", wanted, "--out", str(tmp_path)]
        assert main(["mediate", str(tmp_path / "t.parquet"), *OPTIONS, *flags]) == 0
        assert ('id="hidden"' in (tmp_path / "report.html").read_text()) == shown
        assert (tmp_path / "figures/factors.png").exists() == shown


@pytest.mark.parametrize("factors", [False, True])
def test_filled_gaps_leave_the_tests_of_idle_mediators_at_their_level(factors):
    # One table's z-scores share its residuals, so their spread is off by some 4 % by chance.
    idle, rng = [], np.random.default_rng(0)
    for seed in range(5):
        table = draw(Omics(p=600, factors=factors), seed).table
        mediators = table.filter(like="M")
        # More is missing among the exposed, which would bias a mean.
        gaps = rng.random(mediators.shape) < np.where(table["X"], 0.35, 0.1)[:, None]
        table = pd.concat([table.iloc[:, :4], mediators.mask(gaps)], axis="columns")
        idle.append(mediate(table, *ROLES, impute=True, c_index=False).pathways[10:])
    pooled = pd.concat(idle)
    for estimate, error in (("alpha", "alpha_se"), ("beta_added", "beta_added_se")):
        assert (pooled[estimate] / pooled[error]).std() == pytest.approx(1, abs=0.07)


def test_a_stop_for_gaps_offers_the_remedy_that_fits():
    table = planted(p=600)
    mediators = table.filter(like="M")
    table[mediators.columns] = mediators.mask(np.random.default_rng(0).random(mediators.shape) < 0.003)
    table["M9"] = table["M9"].mask(table.index < 200)
    with pytest.raises(DamagepathError, match="Give --impute") as stop:
        mediate(table, *ROLES)
    assert "--drop-missing" not in str(stop.value)
    result = mediate(table, *ROLES, impute=True, c_index=False)
    assert found(result) == {"M1", "M2"} and result.summary["n"][0] == 400
    assert "missing" in result.pathways["reason"][8] and "Left out 1 mediator" in str(result)


def test_the_published_mediator_of_tmem68_is_found_in_the_table_as_it_is(validation_data):
    """Chick et al. (2016). The outcome is a protein's level, so its exponential serves as a time."""
    table = pd.read_csv(validation_data / "survival-tables/tmem68.csv.gz").copy()
    table = table.assign(time=np.exp(table["target"]), status=1)
    result = mediate(table, "time", "status", "geno_B", "M_*", ["sex", "DietHF"], impute=True, c_index=False)
    assert found(result) == {"M_Nnt"}
    assert 0.5 < result.risks.set_index("part")["estimate"]["share"] < 1.2


def test_genes_that_determine_the_treatment_are_named_first(validation_data):
    """In Lenz et al. (2008) the treatment is also the cohort."""
    table = pd.read_csv(validation_data / "survival-tables/dlbcl.csv.gz")
    result = mediate(table, "survtime", "status", "rituximab", "*_at", c_index=False)
    first, risks = str(result).splitlines()[0], result.risks.set_index("part")
    assert first.startswith("The mediators all but determine 'rituximab'") and "assumes" in first
    assert risks["low"]["direct"] < 0 < risks["high"]["direct"] and risks["high"]["total"] < 0


def test_the_allowance_for_overlooked_mediators_is_about_what_they_add_up_to():
    rng, missed, allowed = np.random.default_rng(0), [], []
    for _ in range(200):
        truth = 0.4 * rng.choice([-1, 1], (2, 2000)) * (np.arange(2000) < 20)
        (alpha, beta), errors = rng.normal(truth, 0.1), np.full(2000, 0.1)
        called = np.minimum(np.abs(alpha), np.abs(beta)) > 0.3
        missed.append(truth.prod(axis=0)[~called].sum())
        allowed.append(overlooked_variance(alpha, errors, beta, errors, called, ~called))
    assert 0.6 < np.sqrt(np.mean(allowed)) / np.std(missed) < 1.2
