"""Strata, delayed entry, risks and the test of proportional hazards, against R's survival package."""

import numpy as np
import pandas as pd
import pytest

from damagepath import DamagepathError, mediate
from damagepath.cli import main
from damagepath.cohort.describe import kaplan_meier
from damagepath.files.tables import read_table
from damagepath.mediation.models.concordance import concordance
from damagepath.mediation.models.cox import RiskSets
from tests.helpers import ROOT

FOLDER = ROOT / "tests/data/survival"
COHORT = pd.read_csv(FOLDER / "cohort.csv")
R = pd.read_csv(FOLDER / "results.csv").groupby(["model", "ties", "quantity"])["value"].agg(list)
MODELS = {
    "plain": {},
    "strata": {"strata": "site"},
    "entry": {"entry": "entry"},
    "both": {"strata": "site", "entry": "entry"},
}
ROLES = ("time", "status", "X", "M1")


@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("model", MODELS)
def test_the_fit_its_risks_and_its_check_are_those_of_r(model, ties):
    result, theirs = mediate(COHORT, *ROLES, ties=ties, horizon=2, c_index=False, **MODELS[model]), R[model, ties]
    fit, path = result.summary.iloc[0], result.pathways.iloc[0]
    ours = {
        "coef": [fit["gamma"], path["beta"]],
        "se": [fit["gamma_se"], path["beta_se"]],
        "total": [fit["total"], fit["total_se"]],
        "zph": list(result.diagnostics.query("check == 'proportional hazards'")["p"]),
        "risks": list(result.risks["estimate"][:3]),
    }
    for quantity, values in ours.items():
        assert values == pytest.approx(theirs[quantity], rel=1e-3), quantity


@pytest.mark.parametrize("model", MODELS)
def test_concordance_compares_only_those_at_risk_together(model):
    strata = COHORT["site"] - 1 if "strata" in MODELS[model] else 0
    rows = COHORT.assign(stratum=strata).sort_values(["stratum", "time"])
    entry = rows["entry"].to_numpy() if "entry" in MODELS[model] else None
    sets = RiskSets(rows["time"].to_numpy(), rows["status"].to_numpy(), "efron", entry, rows["stratum"].to_numpy())
    risk = rows[["X", "M1"]].to_numpy() @ R[model, "efron", "coef"]
    assert [concordance(sets.clock, sets.event, risk, sets.start)] == pytest.approx(R[model, "efron", "concordance"])


def test_the_survival_curve_allows_for_delayed_entry():
    time = COHORT["time"].to_numpy()
    curve = kaplan_meier(time, COHORT["status"].to_numpy(bool), np.unique(time), COHORT["entry"])
    assert list(curve.set_index("time")["survival"][[1, 2, 3]]) == pytest.approx(R["entry", "efron", "kaplan_meier"])


def test_the_command_takes_strata_entry_and_a_horizon(tmp_path):
    flags = "--time time --event status --exposure X --mediators M1 --strata site --entry entry --horizon 2"
    assert main(["mediate", str(FOLDER / "cohort.csv"), *flags.split(), "--out", str(tmp_path)]) == 0
    risks = read_table(tmp_path / "risks.parquet")
    assert list(risks["part"]) == ["total", "direct", "mediated", "share"] and (risks["horizon"] == 2).all()
    assert list(risks["estimate"][:3]) == pytest.approx(R["both", "efron", "risks"], rel=1e-3)


def test_strata_are_the_remedy_for_a_covariate_whose_hazards_cross():
    rng = np.random.default_rng(0)
    shape = np.where(COHORT["site"] == 1, 0.5, 2.5)
    table = COHORT.assign(time=rng.exponential(np.exp(-0.6 * COHORT["M1"])) ** (1 / shape), late=shape > 1)
    assert "as --strata" in str(mediate(table, *ROLES, "late", c_index=False))
    assert mediate(table, *ROLES, strata="late", c_index=False).diagnostics["passed"].all()


@pytest.mark.parametrize(
    "options, message",
    [
        ({"entry": "late"}, "'late' has entries that are not before 'time'"),
        ({"strata": "late"}, "strata of 'late' number"),
        ({"horizon": 1e6}, "Choose a time between them"),
        ({"strata": "site", "preset": "paper"}, "--strata needs the default method"),
    ],
)
def test_misuse_is_explained(options, message):
    with pytest.raises(DamagepathError, match=message):
        mediate(COHORT.assign(late=np.linspace(0, 9, len(COHORT))), *ROLES, **options)
