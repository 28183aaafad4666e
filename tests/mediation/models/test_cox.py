import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

from damagepath.mediation.methods.calibration import INFLATION
from damagepath.mediation.methods.selection import LAMBDAS
from damagepath.mediation.models.concordance import concordance
from damagepath.mediation.models.cox import RiskSets, fit_cox
from damagepath.mediation.models.discrete import fit_cloglog
from damagepath.mediation.models.penalised import LASSO_SHAPE, SCAD_SHAPE, solve_penalised
from tests.helpers import lifelines


def survival_data(n=120, p=4, seed=0, tied=True):
    rng = np.random.default_rng(seed)
    columns = rng.standard_normal((n, p))
    time = rng.exponential(size=n) * np.exp(-0.8 * columns[:, 0] + 0.4 * columns[:, 1])
    time = np.ceil(2 * time) if tied else time
    order = np.argsort(time)
    return time[order], rng.random(n) < 0.7, columns[order]


@pytest.fixture
def peer(validation_data):
    data = pd.read_csv(validation_data / "peers" / "cox-ties-input.csv").sort_values("time")
    results = (
        pd.read_csv(validation_data / "peers" / "cox-ties-reference.csv")
        .groupby(["model", "quantity"])["value"]
        .agg(list)
    )
    return data["time"].to_numpy(), data["status"].to_numpy(), data.filter(like="x").to_numpy(), results


@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_matches_r(peer, ties):
    time, event, columns, results = peer
    risk_sets = RiskSets(time, event, ties)
    fit = fit_cox(risk_sets, columns)
    ours = {
        "coef": fit.coefficients,
        "se": fit.errors,
        "loglik": [fit.loglik],
        "loglik_null": [risk_sets.loglik(np.zeros(len(time)))],
        "concordance": [concordance(time, event, columns @ fit.coefficients)],
    }
    for quantity, values in ours.items():
        assert list(values) == pytest.approx(results[ties, quantity], abs=1e-6)


def test_discrete_time_matches_r(peer):
    *data, results = peer
    fit = fit_cloglog(*data)
    assert [*fit.coefficients, fit.loglik] == pytest.approx(
        results["cloglog", "coef"] + results["cloglog", "loglik"], abs=1e-6
    )
    assert list(fit.errors) == pytest.approx(results["cloglog", "se"], abs=1e-6)


@pytest.mark.parametrize("times", ["tied", "untied"])
def test_matches_lifelines(times):
    table, theirs = lifelines(times)
    time, event, columns = table["time"].to_numpy(), table["status"].to_numpy(bool), table[["X", "M1"]].to_numpy()
    fit = fit_cox(RiskSets(time, event, "efron"), columns)
    assert np.allclose([fit.coefficients, fit.errors], [theirs["coefficients"], theirs["errors"]], atol=1e-5)
    assert concordance(time, event, columns[:, 0].round()) == pytest.approx(theirs["concordance_of_rounded_exposure"])


@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_derivatives_match_finite_differences(ties):
    time, event, columns = survival_data()
    risk_sets, at = RiskSets(time, event, ties), np.array([0.3, -0.2, 0.1, 0.5])

    def score(coefficients):
        return risk_sets.residuals(columns @ coefficients) @ columns

    assert np.allclose(score(at), approx_fprime(at, lambda b: risk_sets.loglik(columns @ b)), atol=1e-4)
    assert np.allclose(risk_sets.information(columns @ at, columns), -approx_fprime(at, score), atol=1e-4)
    assert np.allclose(risk_sets.residuals(columns.T)[2], risk_sets.residuals(columns[:, 2]))


def test_separation_is_not_called_convergence():
    time, event, columns = survival_data()
    assert not fit_cox(RiskSets(time, event, "efron"), np.column_stack([columns, event & (time == 1)])).converged


@pytest.mark.parametrize("shape", [SCAD_SHAPE, LASSO_SHAPE])
@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_the_penalised_path_meets_its_optimality_conditions(ties, shape):
    time, event, columns = survival_data(n=200, p=25)
    risk_sets, penalised, beta = RiskSets(time, event, ties), np.arange(25) > 0, np.zeros(25)
    for strength in LAMBDAS:
        fit = solve_penalised(risk_sets, columns, strength, penalised, beta, shape=shape)
        beta = fit.coefficients
        score = approx_fprime(beta, lambda b: risk_sets.loglik(columns @ b) / 200)
        slope = np.full(25, strength)
        if shape == SCAD_SHAPE:
            slope = np.where(abs(beta) <= strength, strength, np.maximum(3.7 * strength - abs(beta), 0) / 2.7)
        assert fit.converged
        assert np.allclose(score[beta != 0], (penalised * slope * np.sign(beta))[beta != 0], atol=1e-5)
        assert np.all(abs(score[beta == 0]) <= strength + 1e-5)
    assert np.count_nonzero(beta) > 10


def test_idle_covariates_inflate_a_coefficient_by_what_tuned_takes_back():
    estimates = []
    for seed in range(150):
        time, event, columns = survival_data(n=300, p=17, seed=seed, tied=False)
        risk_sets = RiskSets(time, event, "efron")
        estimates.append([fit_cox(risk_sets, columns[:, :size]).coefficients[0] for size in (17, 2)])
    with_idle, without = np.mean(estimates, axis=0)
    assert with_idle / without - 1 == pytest.approx(INFLATION * 15 / event.sum(), rel=0.35)
