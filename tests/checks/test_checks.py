from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from damagepath.checks.composition import composition
from damagepath.checks.noise import noise
from damagepath.checks.selection import selection
from damagepath.checks.stability import discrete_time, stability
from damagepath.checks.verdicts import verdicts
from damagepath.cohort.fit import Cohort
from damagepath.cohort.outcome import CohortReads, Distances
from damagepath.designs.contexts import MEDIATORS, site_counts
from damagepath.designs.features import sequence_features
from damagepath.settings.stages import ModelSettings
from damagepath.simulate.world import make_world, planted_table, random_pool
from tests.worlds import cohort_of

MODEL = ModelSettings.default()
SEQUENCES = pd.Series(random_pool(4000, seed=8))
DESIGNS = sequence_features(list(SEQUENCES)).assign(oligo=SEQUENCES.index, sequence=SEQUENCES)
# In these worlds position matters little, so each mediator's sites stand for what they predict.
SITES = pd.DataFrame(site_counts(list(SEQUENCES)).repeat(5, axis=1), columns=list(MEDIATORS))


def world(planted):
    cohort = cohort_of(make_world(list(SEQUENCES), 5, planted), DESIGNS, np.full(4000, 120))
    result = cohort.fit(MODEL, c_index=False)
    return cohort, result, composition(cohort, SITES, result.pathways, MODEL).set_index("mediator")


@pytest.fixture(scope="module")
def planted_world():
    return world(planted=True)


def test_pathways_that_composition_alone_makes_are_not_called_rate():
    cohort, result, parts = world(planted=False)
    assert result.pathways["significant"].any() and not parts["rate_significant"].any()
    assert np.allclose(parts["effect_composition"] + parts["effect_rate"], parts["effect"])

    # The composition part, worked out directly by least squares on the sites' expected errors.
    table, beta = cohort.table, result.pathways.set_index("mediator")["beta"]
    design = np.column_stack([table[["gc", *cohort.roles.covariates]], np.ones(len(table))])
    for name in parts.index:
        sites = np.array([sum(text[k : k + 3] == name[:3] for k in range(100)) for text in SEQUENCES[table.index]])
        alpha = np.linalg.lstsq(design, sites * table[name].sum() / sites.sum())[0][0]
        assert parts["effect_composition"][name] == pytest.approx(alpha * beta[name], abs=0.004)


def test_planted_rates_are_called_rate(planted_world):
    parts = planted_world[2]
    assert set(parts.index[parts["rate_significant"]]) == set(planted_table()["mediator"])


def test_a_context_is_specific_only_if_its_beta_is_its_own(planted_world):
    cohort, rng = planted_world[0], np.random.default_rng(0)
    risk = 3 * cohort.table.filter(regex="_del$").sum(axis="columns") + 25 * cohort.table["GGA_del"]
    table = cohort.table.assign(**{cohort.roles.time: rng.exponential(np.exp(-risk)), cohort.roles.event: True})
    cohort = Cohort(table, cohort.roles)
    parts = composition(cohort, SITES, cohort.fit(MODEL, c_index=False).pathways, MODEL).set_index("mediator")
    assert list(parts.index[parts["specific"]]) == ["GGA_del"] and len(parts) > 4
    assert parts["beta_excess"]["GGA_del"] == pytest.approx(25, abs=3)


def test_discrete_time_recovers_the_beta_that_breslow_ties_shrink(planted_world):
    cohort, rng = planted_world[0], np.random.default_rng(0)
    visit = np.ceil(rng.exponential(2 * np.exp(-8 * cohort.table["GTC_del"])))
    table = cohort.table.assign(**{cohort.roles.time: visit.clip(max=3), cohort.roles.event: visit <= 3})
    cohort = Cohort(table, cohort.roles)
    result = cohort.fit(replace(MODEL, ties="breslow"), c_index=False)
    refit = discrete_time(cohort, result.pathways, pd.Series(result._adjustment, table.index), 0.05)
    row = refit.set_index("mediator").loc["GTC_del"]
    assert row["significant"] and row["beta"] < 6
    assert row["effect"] / row["alpha"] == pytest.approx(8, abs=1)


@pytest.mark.parametrize("ageing", [1.0, 1.3])
def test_expected_failures_match_the_observed_only_without_ageing(ageing):
    rng, n = np.random.default_rng(1), 20_000
    share = np.where(rng.random(n) < 0.8, rng.beta(8, 45, n), rng.beta(20, 50, n))

    def reads(low, depth):
        return Distances(np.tile(np.arange(n), 2), np.repeat([9, 0], n), np.r_[low, depth - low], np.full(n, 100))

    half, depth = rng.integers(10, 60, n), rng.integers(30, 120, n)
    low_a, low_b = rng.binomial(half, share, (2, n))
    factors = {"unaged": 1, "early": ageing, "late": ageing}
    distances = {name: reads(rng.binomial(depth, factor * share), depth) for name, factor in factors.items()}
    libraries = pd.DataFrame(
        {"library": ["start", *factors], "time": [0, 0, 1, 2], "role": ["baseline", "control", "followup", "followup"]}
    )
    series = CohortReads(
        pd.DataFrame(), reads(low_b, half), libraries, distances | {"start": reads(low_a + low_b, 2 * half)}
    )
    table = noise(series, 0.03, 0.3)
    ratios = [*(table["failing"] / table["failing_expected"]), *(table["new_failures"] / table["new_expected"])[1:]]
    assert ratios[0] == pytest.approx(1, abs=0.08)
    assert ratios[1:] == pytest.approx([1] * 4, abs=0.1) if ageing == 1 else min(ratios[1:]) > 1.4


def fit_with(*effects):
    return pd.DataFrame({"mediator": list("ab"), "effect": effects}).assign(
        selected=np.array(effects) != 0, significant=np.abs(effects) > 1
    )


def test_stability_counts_repeats_that_agree_in_sign():
    table = stability(fit_with(2, 0), [fit_with(3, 0), fit_with(-2, 0.5), fit_with(0, 0), fit_with(0.5, 0)])
    assert table.to_numpy().tolist() == [["a", 4, 0.75, 0.25, -2, 3], ["b", 4, 0.25, 0, 0, 0.5]]


@pytest.mark.parametrize(
    "rate, rate_significant, stable, robust, specific, verdict",
    [
        (1.8, True, 1, True, True, "rate, specific"),
        (1.8, True, 0.5, True, False, "rate, not specific"),
        (1.8, True, 0.3, True, True, "unstable"),
        (1.8, True, 1, False, True, "unstable"),
        (0.2, False, 1, True, True, "composition"),
        (-1, True, 1, True, True, "composition"),
        (1.8, False, 1, True, True, "unclear"),
    ],
)
def test_verdicts_follow_the_documented_rules(rate, rate_significant, stable, robust, specific, verdict):
    one = pd.DataFrame({"mediator": ["a"]})
    parts = one.assign(
        effect_rate=rate, effect_composition=2 - rate, rate_significant=rate_significant, specific=specific
    )
    others = one.assign(kind="ties", effect=2.0, significant=robust)
    assert list(verdicts(fit_with(2, 0), parts, one.assign(significant=stable), others)["verdict"]) == [verdict]


def test_selection_shows_the_shift_of_the_mean():
    exposure = pd.Series(np.arange(100.0))
    table = selection(exposure, pd.Series(np.where(exposure < 60, "analysed", "low_coverage")))
    assert list(table["low_coverage"]) == [0] * 6 + [10] * 4 + [40]
    assert list(table.iloc[-1][["mean", "mean_past_qc"]]) == [49.5, 29.5]
