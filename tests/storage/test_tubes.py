"""Intervals over libraries: against textbook results, planted truth, and real tubes that were treated alike."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from damagepath.designs.table import load_designs
from damagepath.experiment.exposure import Predictors
from damagepath.settings.stages import DesignSettings
from damagepath.storage.analysis import analyse_storage
from damagepath.storage.claims import claimed_ageing, claimed_rate_changes
from damagepath.storage.rates import Measures
from damagepath.storage.shares import drift_between
from damagepath.storage.tubes import Measured, with_scatter
from tests.experiments import as_accounting, relabelled_replicates, storage_of
from tests.simulators.tubes import Treatment, simulate_experiment
from tests.worlds import predictor_table


def measured(times, values, variance=0.0, prefix=""):
    roles = ["followup" if time else "baseline" for time in times]
    libraries = pd.DataFrame({"library": [f"{prefix}{k}" for k in range(len(times))], "time": times, "role": roles})
    return Measured(libraries, np.array(values, float)[:, None], np.full((len(times), 1), variance))


@pytest.mark.parametrize("times", [[0, 0, 0, 5, 5, 5], [0, 0, 0, 1, 2, 3]], ids=["replicates", "follow-ups"])
def test_a_change_has_the_interval_of_students_test(times):
    values = [0.1, 0.3, 0.2, 0.9, 0.5, 0.8]
    change, theirs = with_scatter([measured(times, values)])[0].change(), stats.ttest_ind(values[3:], values[:3])
    assert [change.low, change.high, change.p] == pytest.approx([*theirs.confidence_interval(), theirs.pvalue])


def test_libraries_that_agree_by_luck_keep_the_error_of_their_reads():
    change = with_scatter([measured([0, 0, 1, 1], [0, 0, 1, 1], variance=0.01)])[0].change()
    assert change.se == pytest.approx(0.1)


def test_a_baseline_that_serves_all_lends_its_scatter_only_once():
    conditions = [measured([0, 0, 0, 1], [0.1, 0.2, 0.4, k]) for k in range(8)]
    for k, each in enumerate(conditions):
        each.libraries.loc[3, "library"] = f"aged{k}"
    assert [tubes.df.item() for tubes in with_scatter(conditions)] == [2] * 8


def test_a_long_series_with_a_steady_trend_is_not_held_against_itself():
    values = 0.1 * np.arange(6) + np.array([0, 1, -1, 1, 0, -1]) / 200
    assert with_scatter([measured(range(6), values)])[0].change().p < 0.001


def test_two_libraries_give_an_estimate_and_no_interval():
    found = storage_of(simulate_experiment({"": Treatment(share_slope=-0.3)}, 1, replicates=1, times=(0, 7)))
    share = found.shares.iloc[0]
    assert share["estimate"] == pytest.approx(-0.3, abs=0.1) and share["error_from"] == "nothing"
    assert not share["claimed"] and share[["low", "high"]].isna().all()
    assert found.storage["exposure_slope_se"].isna().all() and found.loss["low"][1:].isna().all()


@pytest.mark.parametrize("replicates", [1, 3])
def test_steps_are_covered_although_tubes_differ_and_nothing_is_claimed_without_one(replicates):
    x, covered, claimed = np.random.default_rng(0).standard_normal(400), [], []
    for seed in range(100):
        given = {"step": Treatment(share_slope=-0.1, rate_slope=0.1), "none": Treatment()}
        found = storage_of(simulate_experiment(given, seed, replicates, exposure=x))
        share, rate = found.shares.iloc[0], found.storage.iloc[0]
        covered.append(
            [share["low"] < -0.1 < share["high"], rate["exposure_change_low"] < 0.1 < rate["exposure_change_high"]]
        )
        null = found.storage[found.storage["condition"] == "none"]
        claimed.append(found.shares["claimed"][1] or len(claimed_ageing(null)) + len(claimed_rate_changes(null)) > 0)
    # Under the 92 % that is wanted by two Monte Carlo errors. benchmarks.tubes has the figures.
    assert np.mean(covered, axis=0).min() >= 0.88 and np.mean(claimed) <= 0.05


def test_real_replicates_that_are_called_times_seldom_seem_to_change(validation_data):
    folder = validation_data / "ageing-counts/preservatives"
    designs = load_designs(folder / "designs.fasta.gz", DesignSettings.default())[0]
    counts = pd.read_csv(folder / "counts.tsv.gz", sep="\t", index_col=0).rename(str).loc[designs["oligo"]]
    sheet, predictors = (
        pd.read_csv(folder / "samples.tsv", sep="\t"),
        Predictors.of(predictor_table(designs), designs["oligo"]),
    )
    shares = pd.concat(each.shares for each in relabelled_replicates(sheet, counts, predictors))
    assert len(shares) > 100 and (shares["low"] * shares["high"] > 0).mean() <= 0.1 and shares["low"].notna().all()


@pytest.mark.parametrize("depth", [10, 300])
def test_the_drift_is_the_planted_one_at_any_depth(depth):
    rng = np.random.default_rng(0)
    abundance = rng.lognormal(0, 0.5, 20_000)
    one, other = rng.poisson(depth * abundance * rng.lognormal(0, 0.2, 20_000)), rng.poisson(100 * abundance)
    assert drift_between(one, other).excess ** 0.5 == pytest.approx(0.2, abs=0.015)


def test_dropouts_are_those_of_a_draw_of_equal_depth():
    experiment = simulate_experiment({"": Treatment(drift=1.5)}, 1, replicates=1, times=(0, 1, 2))
    loss, rng = storage_of(experiment).loss, np.random.default_rng(0)
    draws = [rng.multivariate_hypergeometric(reads, loss["equal_depth"][0], 100) for reads in experiment.reads]
    assert list(loss["dropouts"]) == pytest.approx([(each == 0).sum(axis=1).mean() for each in draws], abs=1.5)
    assert (loss["dropouts"] - loss["no_reads"]).max() > 10


def test_each_measure_names_the_condition_that_is_worse_in_it():
    given = {
        "kept": Treatment(),
        "drifting": Treatment(drift=0.3),
        "vanishing": Treatment(lost=0.02),
        "damaged": Treatment(rate_change=0.3),
        "biased": Treatment(share_slope=-0.25),
    }
    table = storage_of(simulate_experiment(given, 1)).conditions
    worse = table[table["worse"]].groupby("measure")["condition"].agg(set)
    assert worse["dropouts"] == {"vanishing"} and worse["errors"] == {"damaged"} and worse["exposure"] == {"biased"}
    assert {"drifting"} <= worse["drift"] <= {"drifting", "biased", "vanishing"}


def test_conditions_are_compared_at_a_time_that_they_share():
    experiment = simulate_experiment(dict.fromkeys("ab", Treatment()), 1)
    experiment.libraries["shallow"] = experiment.libraries.eval("condition == 'b' and time == 7")
    assert set(storage_of(experiment).conditions["time"]) == {4}


def test_only_the_odd_tube_is_named():
    experiment = simulate_experiment({"": Treatment(drift=0.1)}, 1)
    experiment.reads[4] = np.random.default_rng(0).poisson(experiment.reads[4] * np.exp(0.3 * experiment.exposure))
    experiment.libraries["deletion_rate"] = np.where(experiment.libraries.index == 9, 0.02, 0.01)
    named = storage_of(experiment).loss.query("unlike != ''")
    assert dict(zip(named["library"], named["unlike"], strict=True)) == {
        "tube4": "its shares",
        "tube9": "its error rate",
    }


@pytest.mark.parametrize("speed", [0.0, 0.02])
def test_storage_recovers_its_slopes_and_takes_neither_dropouts_nor_a_higher_start_for_ageing(speed):
    rng, time = np.random.default_rng(0), np.repeat([0, 3, 6], 3)
    libraries = pd.DataFrame(
        {"library": list("abcdefghi"), "time": time, "role": np.where(time, "followup", "baseline")}
    )
    x = rng.normal(size=8000)
    reads = rng.poisson(100 * rng.lognormal(0, 0.2, (9, 8000)) * np.exp(-0.03 * np.outer(time, x)))
    multiplied = 0.01 * np.exp(0.3 * x + np.outer(time, 0.05 + speed * x))
    added = 0.01 * np.exp(0.3 * x) + 0.001 * time[:, None]
    at_risk = np.repeat(100 * reads[..., None], 2, axis=2)
    measures = Measures(["errors", "added"], rng.poisson(at_risk * np.stack([multiplied, added], axis=2)), at_risk)
    predictors = Predictors(pd.RangeIndex(8000), x, np.empty((8000, 0)))
    found = analyse_storage(as_accounting(libraries.assign(condition="")), reads, predictors, lambda _: [measures])
    trends = found.storage.set_index("measure")
    assert trends["slope"]["errors"] == pytest.approx(0.05 + 0.3 * speed, abs=0.003)
    assert trends["exposure_slope"][["errors", "molecules"]].tolist() == pytest.approx([speed, -0.03], abs=0.003)
    assert (trends["p_exposure_adjusted"] < 0.01).tolist() == [speed > 0, False, True]
    assert found.loss["overdispersion"][1] == pytest.approx(1 + 100 * 0.04, rel=0.15)


def test_a_control_without_events_leaves_the_scatter_of_the_other_tubes():
    rng, roles = np.random.default_rng(0), ["baseline"] * 3 + ["followup"] * 3 + ["control"]
    libraries = pd.DataFrame({"library": list("abcdefg"), "time": [0] * 3 + [7] * 3 + [0], "role": roles})
    events = rng.poisson(60 * np.exp(rng.normal(0, 0.3, (7, 4000)))).astype(float)
    events[-1] = 0
    with np.errstate(divide="ignore"):
        measured = Measured(libraries, np.log(events), np.where(events > 0, 1 / events, 0))
    (found,), (alone,) = (
        with_scatter([each])
        for each in (measured, Measured(libraries[:6], measured.values[:6], measured.variances[:6]))
    )
    assert found.change().p == pytest.approx(alone.change().p) and set(found.df) == {4}
    assert 0.03 < np.mean(found.change().p < 0.05) < 0.06
