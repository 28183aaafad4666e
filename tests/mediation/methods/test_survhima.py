import numpy as np
import pandas as pd
import pytest

from damagepath import mediate
from damagepath.mediation.methods.hdmt import false_discovery_rates
from damagepath.mediation.methods.survhima import cross_validated_lasso, debias
from damagepath.mediation.models.cox import RiskSets


@pytest.fixture(params=["example", "sim1"])
def peer(request, validation_data):
    names = ("input", "results", "intermediates")
    return [pd.read_csv(validation_data / "peers" / f"survhima-{request.param}-{name}.csv") for name in names]


def test_screens_and_finds_what_r_does(peer):
    data, theirs, _ = peer
    ours = mediate(data, "time", "status", "X", "M*", "Z*", method="survhima").pathways.query("screened")
    assert list(ours["mediator"]) == list(theirs["name"])
    assert list(ours["significant"]) == list(theirs["significant"] == 1)
    assert np.allclose(ours[["alpha", "alpha_se"]], theirs[["alpha", "alpha_se"]], atol=1e-9)


def test_with_rs_folds_lambda_and_beta_are_rs(peer):
    data, theirs, stored = peer
    data = data.assign(fold=stored["value"][stored["quantity"].str.contains("fold")].to_numpy()).sort_values("time")
    columns = data[[*theirs["name"], *data.filter(like="Z"), "X"]].to_numpy()
    risk_sets = RiskSets(data["time"].to_numpy(), data["status"].to_numpy(), "breslow")
    lasso = cross_validated_lasso(risk_sets, columns - columns.mean(axis=0), data["fold"].to_numpy())
    assert lasso.strength == pytest.approx(stored.set_index("quantity")["value"]["lambda_min"], rel=1e-6)
    beta, errors = debias(risk_sets, columns, lasso.coefficients)
    # R stops its lasso early, which moves beta in the third decimal.
    assert np.allclose(beta[: len(theirs)], theirs["beta"], atol=5e-3)
    assert np.allclose(errors[: len(theirs)], theirs["beta_se"], atol=5e-4)


def test_false_discovery_rates_match_r(peer):
    theirs = peer[1]
    assert np.allclose(
        false_discovery_rates(theirs["p_alpha"].to_numpy(), theirs["p_beta"].to_numpy()), theirs["hdmt_fdr"], atol=1e-6
    )
