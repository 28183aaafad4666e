import numpy as np
import pandas as pd
import pytest
import torch

from damagepath import DamagepathError, mediate
from damagepath.cli import main
from damagepath.files.tables import read_table
from tests.helpers import lifelines

ROLES = {"time": "time", "event": "status", "exposure": "X", "mediators": "M*", "covariates": "Z*"}
OPTIONS = [text for role, name in ROLES.items() for text in (f"--{role}", name)]


def planted(n=400, p=12, seed=0, confounding=0.0, beta=0.7):
    """M1 and M2 mediate, M3 has only an alpha and M4 only a beta. This is not the paper's generator."""
    rng = np.random.default_rng(seed)
    z = rng.standard_normal((n, 2))
    curve = z[:, 0] ** 2 - 1
    x = rng.standard_normal(n) + confounding * curve
    m = rng.standard_normal((n, p)) + curve[:, None] + np.outer(x, np.r_[0.6, -0.6, 0.6, np.zeros(p)][:p])
    eta = 0.4 * x + m @ np.r_[beta, beta, 0, beta, np.zeros(p)][:p] - 1.5 * curve + np.sin(2 * z[:, 1])
    failure, censoring = rng.exponential(size=n) * np.exp(-eta), rng.exponential(6, n)
    table = {
        "time": np.minimum(failure, censoring),
        "status": (failure <= censoring) * 1,
        "X": x,
        "Z1": z[:, 0],
        "Z2": z[:, 1],
    }
    return pd.DataFrame(table | {f"M{k + 1}": m[:, k] for k in range(p)})


def found(result):
    return set(result.pathways.query("significant")["mediator"])


@pytest.mark.parametrize(
    "options", [{}, {"preset": "paper"}, {"ties": "breslow"}, {"preset": "paper", "screening": "per_mediator"}], ids=str
)
def test_finds_the_planted_mediators(options):
    result = mediate(planted(p=80), **ROLES, **options)
    fit, selected = result.summary.iloc[0], result.pathways.query("selected")
    assert found(result) == {"M1", "M2"}
    assert fit["converged"] and 0.7 < fit["c_index"] < 0.9
    assert (selected["p_adjusted"] >= selected["p_joint"]).all()
    if options.get("preset") == "paper":
        assert fit["screened"] == int(400 / np.log(400))
        assert np.allclose(selected["p_adjusted"], (len(selected) * selected["p_joint"]).clip(upper=1))
    assert fit["indirect"] == pytest.approx((selected["alpha"] * selected["beta"]).sum())
    assert "Direct effect" in str(result) and "M2" in str(result)


def test_networks_remove_nonlinear_confounding_that_a_linear_model_cannot():
    table = planted(n=2000, p=40, confounding=1.0)
    deep, linear = (mediate(table, **ROLES, method=method, c_index=False) for method in ("deep", "survhima"))
    assert np.allclose(deep.pathways["alpha"][:4], [0.6, -0.6, 0.6, 0], atol=0.07)
    assert np.allclose(deep.pathways["beta"][:4], [0.7, 0.7, 0, 0.7], atol=0.09)
    assert (deep.pathways["p_alpha"][4:] < 0.05).mean() < 0.2 < 0.9 < (linear.pathways["p_alpha"][4:] < 0.05).mean()


def test_mediators_that_a_large_tables_first_round_passes_over_are_still_found(monkeypatch):
    monkeypatch.setattr("damagepath.mediation.methods.paper._FIRST_ROUND_ROWS", 20)
    assert found(mediate(planted(n=2000, beta=0.4), **ROLES, preset="paper", c_index=False)) == {"M1", "M2"}


@pytest.mark.parametrize("method", ["deep", "survhima"])
def test_the_order_of_rows_and_columns_changes_nothing(method):
    table = planted(p=80).assign(time=lambda table: np.ceil(table["time"]).clip(upper=3))
    shuffled = table.sample(frac=1, random_state=1).sample(frac=1, axis="columns", random_state=2)
    one, other = (mediate(data, **ROLES, method=method) for data in (table, shuffled))
    assert one.summary.equals(other.summary)
    assert one.pathways.set_index("mediator").equals(other.pathways.set_index("mediator").loc[one.pathways["mediator"]])


def test_estimates_are_in_the_inputs_units():
    table = planted()
    one, other = (
        mediate(data, **ROLES).pathways.iloc[0]
        for data in (table, table.assign(M1=1000 * table["M1"], X=table["X"] / 10))
    )
    assert (other["alpha"], other["beta"]) == pytest.approx((1e4 * one["alpha"], one["beta"] / 1000), rel=1e-3)


def test_one_mediator_without_covariates_is_the_plain_cox_model():
    table, theirs = lifelines("untied")
    result = mediate(table, "time", "status", "X", "M1")
    summary, pathway = result.summary.iloc[0], result.pathways.iloc[0]
    assert [summary["gamma"], pathway["beta"]] == pytest.approx(theirs["coefficients"], abs=1e-4)
    assert [summary["gamma_se"], pathway["beta_se"]] == pytest.approx(theirs["errors"], abs=1e-4)
    assert result.pathways["alpha"][0] == pytest.approx(np.polyfit(table["X"], table["M1"], 1)[0])


def test_more_mediators_than_rows():
    assert {"M1", "M2"} <= found(mediate(planted(n=250, p=900, beta=1.0), **ROLES))


def test_text_exposure_and_categorical_covariates():
    table = planted(n=800)
    table = table.assign(
        X=np.where(table["X"] > 0, "treated", "control"), Z3=list("abcd") * 200, Z4=[1, 2, 3, 4, 5] * 160
    )
    result = mediate(table, **ROLES, categorical="Z4")
    assert found(result) == {"M1", "M2"} and result.pathways["alpha"][0] > 0
    assert "1 for 'treated'" in str(result) and "'Z4' is categorical, with 5 levels" in str(result)


@pytest.mark.parametrize("method", ["deep", "survhima"])
def test_no_mediator_is_a_result(method):
    assert "No mediator is significant" in str(mediate(planted(beta=0), **ROLES, method=method))
    nothing_usable = mediate(planted(p=1).assign(M1=0.0), **ROLES, method=method)
    assert list(nothing_usable.pathways["reason"]) == ["constant"] and nothing_usable.summary["indirect"][0] == 0


@pytest.mark.parametrize("p", [12, 500])
def test_mediators_that_are_left_out_say_why(p):
    table = planted(p=p)
    table = table.assign(
        M5=3.0, M6=(table.index < 9) * 1.0, M7=1 - table["status"], M8=1 - 2 * table["M1"], M9=table["X"] + table["Z1"]
    )
    reasons = list(mediate(table, **ROLES, c_index=False).pathways["reason"][4:9])
    assert reasons[:4] == [
        "constant",
        "rare: non-zero in 9 rows, under 25",
        "rare: non-zero in 0 events, under 12",
        "collinear with M1",
    ]
    assert reasons[4].startswith("collinear with Z1")


def test_separation_is_reported():
    table = planted()
    result = mediate(table.assign(Z3=(table["time"] < table["time"].quantile(0.1)) * 1), **ROLES)
    assert not result.summary["converged"][0] and "did not converge" in str(result)
    assert "Column 'Z3' separates the events" in str(result)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"M3": lambda t: t["M3"].mask(t.index == 6)}, "'M3' has missing values in 1 of 400 rows, first in data row 7"),
        ({"M3": lambda t: t["M3"].mask(t.index == 6, np.inf)}, "'M3' has values that are not finite"),
        ({"Z1": lambda t: t["Z1"].astype(object).mask(t.index == 2, "<0.1")}, "'Z1'.*row 3.*<0.1"),
        ({"time": lambda t: t["time"] - 1}, "'time' has negative times"),
        ({"status": lambda t: t["status"] + 1}, "'status' has values that are not binary"),
        ({"status": lambda t: (t.index < 5) * 1}, "Too few events: column 'status' has 5"),
        ({"Z3": lambda t: t["Z1"] - t["Z2"]}, "'Z3' is collinear with 'Z1', 'Z2'"),
        ({"X": 1.0}, "'X' is constant"),
    ],
)
def test_bad_data_names_its_column(change, message):
    with pytest.raises(DamagepathError, match=message):
        mediate(planted().assign(**change), **ROLES)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"exposure": "Y"}, "No column matches 'Y'"),
        ({"covariates": ["X"]}, "'X' is given as exposure and as covariates"),
        ({"preset": "best"}, "tuned or paper"),
        ({"device": f"cuda:{torch.cuda.device_count()}"}, "cannot be used"),
    ],
)
def test_misuse_is_explained(options, message):
    with pytest.raises(DamagepathError, match=message):
        mediate(planted(), **ROLES | options)


WRITERS = {
    "csv": lambda table, path: table.to_csv(path),
    "parquet": lambda table, path: table.to_parquet(path),
    "xlsx": lambda table, path: table.to_excel(path, index=False, startrow=2),
    "tsv": lambda table, path: table.rename(columns={"time": " Time "}).to_csv(
        path, sep="\t", index=False, encoding="utf-16"
    ),
    "txt": lambda table, path: path.write_text("Trial 5\n\n" + table.to_csv(sep=";", decimal=",", index=False)),
}


@pytest.mark.parametrize("form", WRITERS)
def test_the_command_gives_the_functions_result_on_any_kind_of_file(tmp_path, form):
    table = planted(n=150, p=4).round(4)
    WRITERS[form](table, tmp_path / f"table.{form}")
    assert main(["mediate", str(tmp_path / f"table.{form}"), *OPTIONS, "--out", str(tmp_path / "out")]) == 0
    pd.testing.assert_frame_equal(read_table(tmp_path / "out" / "pathways.parquet"), mediate(table, **ROLES).pathways)


@pytest.mark.parametrize("change, code", [({"time": -1}, 1), ({"x": 0, "X": None}, 1), ({}, 2)])
def test_the_command_exits_1_for_bad_data_and_2_for_misuse(tmp_path, capsys, change, code):
    planted().assign(**change).to_csv(tmp_path / "t.csv")
    extra = [] if change else ["--covariates", "age"]
    assert main(["mediate", str(tmp_path / "t.csv"), *OPTIONS, *extra, "--out", str(tmp_path / "out")]) == code
    assert "t.csv" in capsys.readouterr().err and not (tmp_path / "out").exists()
