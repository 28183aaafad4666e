"""Amounts as labs write them, and what is made of them."""

import numpy as np
import pandas as pd
import pytest

import damagepath
from damagepath import DamagepathError
from damagepath.decay.arrhenius import interval
from tests.decay.studies import UNSEQUENCED, performance, study_of, summary_of
from tests.simulators.amounts import measured
from tests.simulators.losses import write_series


@pytest.mark.parametrize(
    "text, settings",
    [
        ("time\tamount\n0\t8\n1\t4\n2\t2\n3\t1\n", {}),
        ("My qPCR\n\nTime (h);Concentration [ng/ul];notes\n0;0,8;\n1;0,4;x\n2;0,2;\n3;0,1;\n4;;lost\n", {}),
        ("time,Cq\n0,10\n1,11\n2,12\n3,13\n", {}),
        ("time,ct\n0,10\n1,11.0799\n2,12.1598\n3,13.2397\n", {"efficiency": 90}),
        ("time,ct,efficiency\n0,10,90%\n1,11.0799,0.9\n2,12.1598,1.9\n3,13.2397,90\n", {}),
        ("time,ct\n0,10\n1,11.0536\n2,12.1072\n3,13.1608\n", {"slope": -3.5}),
        ("time,ct,amount\n,20,1\n,16.5,10\n0,10,\n1,11.0536,\n2,12.1072,\n3,13.1608,\n", {}),
        ("tube,time,amount\na,0,4\na,0,16\nb,1,4\nc,2,2\nd,3,1\n", {}),
    ],
)
def test_amounts_and_cts_give_the_same_half_life(tmp_path, text, settings):
    row = summary_of(tmp_path, text, **settings).iloc[0]
    assert (
        row[["left", "half_life", "time_to_half"]].tolist() == pytest.approx([1 / 8, 1, 1], rel=1e-3)
        and row["first_order"]
    )


@pytest.mark.parametrize(
    "column, last, settings",
    [
        ("ct", "Undetermined", {}),
        ("ct", ">12", {}),
        ("ct", "40", {"detection_limit": 12.001}),
        ("amount", "<2", {}),
        ("amount", "0", {}),
    ],
)
def test_a_value_under_the_limit_is_only_a_bound(tmp_path, column, last, settings):
    values = (10, 11, 12, last) if column == "ct" else (8, 4, 2, last)
    row = summary_of(tmp_path, pd.DataFrame({"time": [0, 1, 2, 9], column: values}), **settings).iloc[0]
    assert row["below_limit"] and row[["left", "left_low", "half_life"]].tolist() == pytest.approx(
        [0.25, 0, 1], rel=1e-3
    )


@pytest.mark.parametrize(
    "rows, message",
    [
        ("Dried 65,0,5\nDried 65,1,-2", "line 3: the amount is -2, which is negative"),
        ("Dried 65,0,5\nDried 65,1,2\nSilica,1,2", "'Silica' has no measured amount at time 0"),
        ("dried_65,0,5\ndried_65,1,2", "'dried_65' is not in the sample sheet, but 'Dried 65' is"),
        ("Dryed 65,0,5\nDryed 65,1,2", "'Dryed 65' is not in the sample sheet"),
        ("Dried 65,0,5\nDried 65,1,some", "line 3: the amount is 'some'"),
        (",0,5\n,1,2", "several conditions"),
    ],
)
def test_a_fault_gets_one_clear_error(tmp_path, rows, message):
    with pytest.raises(DamagepathError, match=message):
        study_of(tmp_path, f"condition,time,amount\n{rows}\n", ["Dried 65", "Wet 65"])


def test_conditions_without_reads_share_a_start_and_are_compared_at_one_time(tmp_path):
    text = "condition,time,amount\n,0,8\nDried 65,2,2\nDried 85,1,2\nDried 85,3,0.125\n"
    table = summary_of(tmp_path, text, conditions=["Dried 65"])
    assert (
        table["time"].tolist() == [2, 2]
        and table["left"].tolist() == pytest.approx([1 / 4, 1 / 16])
        and table["best"].tolist() == [True, False]
    )


def test_one_short_series_does_not_blunt_the_other_comparisons(tmp_path):
    rng = np.random.default_rng(0)
    courses = {
        "gone": {0: 1, 2: 0, 14: 0},
        "falls late": {0: 1, 2: 1.1, 14: 0.01},
        "lasts": {0: 1, 2: 0.9, 14: 0.8},
        "short": {0: 1, 1: 0.3},
    }
    rows = [
        (name, time, left * rng.lognormal(0, 0.1)) for name in courses for time, left in 3 * [*courses[name].items()]
    ]
    table = summary_of(tmp_path, pd.DataFrame(rows, columns=["condition", "time", "amount"]))
    assert table["best"].tolist() == [False, False, True, False] and table["worse"].equals(~table["best"])
    assert table["time"].tolist() == [1] * 4 and table["compared_at"].tolist() == [14, 14, 14, 1]


@pytest.mark.parametrize("replicates", [1, 3])
def test_intervals_cover_and_only_two_phases_are_rejected(tmp_path, replicates):
    one, two = (performance(tmp_path, shape, replicates, range(60)) for shape in ("exponential", "two phases"))
    assert min(one["left"], one["half_life"], two["left"]) >= 0.88 and one["rejected"] <= 0.1
    assert two["rejected"] > (0.9 if replicates > 1 else 0.3)


@pytest.mark.parametrize(
    "replicates, row, factor", [(3, -1, 1e-3), (3, 0, 1e3), (2, -1, 1e-3), (1, -1, 1e-4), (1, 3, 1e-2)]
)
def test_one_stray_value_decides_no_ranking(tmp_path, replicates, row, factor):
    rng = np.random.default_rng(0)
    good, poor = (
        measured("exponential", replicates, rng, 0.1, speed, condition=name)
        for name, speed in (("good", 0.5), ("poor", 1))
    )
    good.loc[good.index[row], "amount"] *= factor
    study = study_of(tmp_path, pd.concat([poor, good]))
    assert study.summary(UNSEQUENCED)["best"].tolist() == [False, True] and [
        each.about for each in study.strays("")
    ] == ["good"]


def _heated(rng, shapes=("exponential",) * 3, scatter=0.1):
    """With 100 kJ/mol."""
    speeds = {hot: np.exp(100 / 8.314e-3 * (1 / 333.15 - 1 / (273.15 + hot))) for hot in (50, 60, 70)}
    return pd.concat(
        measured(shape, 3, rng, scatter, speeds[hot], temperature=hot)
        for hot, shape in zip(speeds, shapes, strict=True)
    )


def test_arrhenius_law_is_extrapolated_only_where_the_data_allow(tmp_path):
    truth = np.log(2) / 0.2 * np.exp(100 / 8.314e-3 * (1 / 293.15 - 1 / 333.15))
    rows = pd.concat(study_of(tmp_path, _heated(np.random.default_rng(seed))).extrapolations() for seed in range(20))
    assert (rows["time_to_half_low"].lt(truth) & rows["time_to_half_high"].gt(truth)).sum() >= 18
    assert rows["energy"].mean() == pytest.approx(100, abs=2)
    rng = np.random.default_rng(0)
    for table, settings, obstacle in (
        (_heated(rng, ("exponential", "two phases", "exponential"), 0.05), {}, "shapes differ"),
        (_heated(rng, scatter=0.4), {"temperature": -120}, "too wide"),
        (_heated(rng).groupby(["temperature", "time"]).head(1).groupby("temperature").head(2), {}, "too few tubes"),
        (_heated(rng).query("temperature == 60"), {}, "one temperature"),
    ):
        row = study_of(tmp_path, table, **settings).extrapolations().iloc[0]
        assert row["obstacle"] == obstacle and np.isnan(row["time_to_half"])
    found = study_of(tmp_path, table, activation_energy=100).media[""]
    assert interval(found.time_to_half())[0] == pytest.approx(truth, rel=0.1)


def test_real_amounts(validation_data, tmp_path):
    def real(name):
        return study_of(tmp_path, (validation_data / "ageing-counts" / name / "amounts.tsv").read_text())

    own = real("genscript").summary(UNSEQUENCED).iloc[0]
    assert own["first_order"] and own["half_life_low"] < 0.933 < own["half_life_high"]
    study = real("preservatives")
    table = study.summary(UNSEQUENCED).set_index("condition")
    assert table.index[table["best"]].tolist() == ["Imagene 65", "Imagene 75", "Imagene 85"]
    assert table.loc["Dried 65", "time_to_half"] < 53 and not table.loc["Dried 65", "first_order"]
    assert "Imagene 75" in study.strays("")[0].about and study.extrapolations()["obstacle"].all()


def test_a_run_gives_the_lifetime(tmp_path):
    designs, sheet = write_series(tmp_path, "no effect", 3, designs=300)
    amounts = measured("exponential", 3, np.random.default_rng(0))
    settings = {
        "needed": 0.9,
        "molecules": 5000,
        "time_unit": "d",
        "failure": "recovery",
        "enabled": False,
        "short_ends": "damage",
    }
    results = damagepath.run(designs, sheet, tmp_path / "out", amounts=amounts, **settings)
    row = results.table("lifetime").iloc[0]
    # In that world nine designs in ten come back from about four molecules.
    assert row["lifetime_low"] < np.log(5000 / 4) / 0.2 < row["lifetime_high"]
    assert (
        f"half-life of {results.table('decay')['half_life'].item():.2g} days"
        in results.answers["How much DNA is left?"]
    )
    assert "No real series has tested this" in results.answers["How long will it last?"]
