"""The corrected effects, the site model, storage and the report's opening, on worlds with a known truth."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

from damagepath.designs.features import sequence_features
from damagepath.effects.hazards import fit_hazards
from damagepath.effects.reliability import Variances
from damagepath.files.tables import read_table
from damagepath.mediation.models.discrete import fit_cloglog
from damagepath.report.text.opening import opening
from damagepath.report.text.phrases import Wording
from damagepath.simulate.reads import write_reads
from damagepath.simulate.world import make_world, random_pool
from tests.helpers import damagepath, write_designs
from tests.simulators.series import BASELINE_MOLECULES, KINDS
from tests.worlds import analyse, false_claims, planted_found

POOL = random_pool(5000, seed=21)
DESIGNS = sequence_features(POOL).assign(oligo=range(len(POOL)), sequence=POOL)
NOISE = pd.DataFrame(
    [{"role": "followup", "library": "day7", "new_expected": 200, "new_failures": 900, "no_reads": 0}]
).assign(new_expected_molecules=200)
RELIABILITY = pd.DataFrame(
    {"measure": ["all errors", "one context"], "reads": 100, "reliability": 0.4, "reads_needed": 600}
)


def world(kind, depth=100, **options):
    return analyse(kind, 1, DESIGNS, np.full(len(POOL), depth), **options)


def effects_of(found):
    return found.evidence.effects.set_index("part")


def in_words(found):
    return opening(found.evidence, NOISE, RELIABILITY, Wording("GC", "higher GC", "one SD more GC"))


def test_an_effect_on_all_baseline_deletions_is_no_direct_effect_and_names_no_context():
    found = world("baseline only")
    table = effects_of(found)
    assert found.uncorrected_direct > 0.15 and abs(table["estimate"]["direct"]) < 2.5 * table["se"]["direct"] < 0.15
    assert table["estimate"]["total"] == pytest.approx(found.plain_total, abs=0.04)
    assert table["estimate"][3:].sum() == pytest.approx(table["estimate"]["mediated"])
    assert not false_claims("baseline only", found.claims) and "del" in found.claims.types
    assert found.evidence.shared_rates.set_index("type")["slope"]["del"] == pytest.approx(0.12, abs=0.025)
    assert (
        in_words(found)[0]
        == "Oligos with higher GC fail more often, through damage that the oligos had before storage."
    )


def test_an_effect_on_ageing_alone_is_not_mediated():
    found = world("ageing only")
    table = effects_of(found)
    assert abs(table["estimate"]["mediated"]) < 2.5 * table["se"]["mediated"] < 0.08
    assert set(found.claims.effects) == {"total", "direct"}
    # The follow-ups' substitutions are up by 22, 30 and 33 %, and only that part follows the exposure.
    planted = 0.35 * np.mean([0.22 / 1.22, 0.3 / 1.3, 0.33 / 1.33])
    assert found.evidence.storage.set_index("measure")["exposure_change"]["Ti"] == pytest.approx(planted, abs=0.015)
    assert not false_claims("ageing only", found.claims)


def test_without_an_effect_nothing_is_claimed():
    found = world("no effect")
    assert not any(vars(found.claims).values()) and in_words(found)[0].startswith("No clear link")
    assert np.expm1(found.evidence.storage.set_index("measure")["change"]["Ti"]) == pytest.approx(0.27, abs=0.02)


def test_planted_contexts_are_named_and_no_others():
    found = world("contexts")
    assert planted_found(found.claims) == 1 and not false_claims("contexts", found.claims)
    slopes = found.evidence.context_rates.set_index("mediator")["slope"][list(found.claims.contexts)]
    assert np.allclose(slopes, 0.3, atol=0.07) and "worth avoiding with higher GC" in in_words(found)[3]


def test_the_correction_holds_at_any_depth_where_the_plain_estimate_drifts():
    shallow, deep = world("baseline only", 50), world("baseline only", 250)
    for found in (shallow, deep):
        assert abs(effects_of(found)["estimate"]["direct"]) < 2.5 * effects_of(found)["se"]["direct"]
    assert shallow.uncorrected_direct / shallow.plain_total > deep.uncorrected_direct / deep.plain_total + 0.2


def test_where_oligos_differ_only_in_the_exposure_the_intervals_are_wide_and_the_report_says_so():
    def alike(made):
        return replace(made, deletion=made.deletion / np.repeat(made.quality, 102), quality=np.ones(len(POOL)))

    found = world("baseline only", change=alike)
    table = effects_of(found)
    assert (
        table["low"]["direct"] < 0 and table["low"]["mediated"] <= 0 and table["high"]["mediated"] > found.plain_total
    )
    assert "cannot tell by which way" in in_words(found)[0] and "cannot separate" in in_words(found)[2]


def test_a_baseline_of_few_molecules_widens_the_split_where_taking_reads_for_molecules_misleads():
    truth = world("ageing only").plain_total
    counted, ignored = (
        effects_of(world("few molecules", count_molecules=flag)).loc["direct"] for flag in (True, False)
    )
    assert counted["low"] < truth < counted["high"] and ignored["low"] > truth + 0.1


def test_the_hazard_model_on_counts_is_the_one_on_rows():
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(900, 2))
    visit = np.ceil(rng.exponential(3 * np.exp(-columns[:, 0])))
    time, event, visits = visit.clip(max=3), visit <= 3, np.arange(1, 4)
    ours = fit_hazards((time[:, None] >= visits) * 1.0, (visit[:, None] == visits) * 1.0, columns)
    assert ours == pytest.approx(fit_cloglog(time, event, columns).coefficients, abs=1e-3)


def test_reliability_is_the_correlation_of_two_halves_even_if_errors_cluster():
    rng = np.random.default_rng(0)
    counts = rng.poisson(rng.lognormal(0, 0.3, (6000, 1)) * rng.gamma(0.5, 2, (6000, 60)))
    variances, reads = Variances.of(np.full(6000, 60), counts.sum(axis=1), (counts**2).sum(axis=1)), np.full(6000, 30)
    halves = np.corrcoef(counts[:, :30].mean(axis=1), counts[:, 30:].mean(axis=1))[0, 1]
    assert variances.reliability(reads) == pytest.approx(halves, abs=0.03)
    assert variances.reliability(np.array([variances.reads_needed()])) == pytest.approx(0.8, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in BASELINE_MOLECULES])
def test_a_world_of_reads_through_the_whole_workflow(tmp_path, kind):
    pool, rows = POOL[:3000], ["library\ttime\treads"]
    made, names = make_world(pool, 4, *KINDS[kind]), [f"d{k}" for k in range(len(pool))]
    for time in (0, 4, 7):
        write_reads(made, names, f"day{time}", 300_000, tmp_path / f"{time}.fq.gz", tmp_path / "truth.parquet")
        rows.append(f"day{time}\t{time}\t{time}.fq.gz")
    (tmp_path / "samples.tsv").write_text("\n".join(rows))
    config = {"thresholds": {"tau": [0.03], "phi": [0.3]}, "checks": {"repeats": 1}, "samples": "samples.tsv"}
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(config | {"designs": write_designs(tmp_path / "d.fa", pool).name}))
    result = damagepath("run", "--config", tmp_path / "c.yaml", "--out", tmp_path / "out", "--cores", 1)
    assert result.returncode == 0, result.stderr
    table = read_table(tmp_path / "out/checks/effects.parquet").set_index("part")
    print(kind, table[:3], result.stderr[-1800:])
    planted, baseline, ageing = KINDS[kind]
    assert (table["estimate"] / table["se"])[["direct", "mediated"]].abs().gt(3).tolist() == [
        ageing > 0,
        planted or baseline > 0,
    ]
    assert ("No clear link" in result.stderr) == (kind == "no effect")
    assert ("Contexts worth avoiding" in result.stderr) == planted


def test_a_fit_that_does_not_converge_gives_no_effect_and_says_so(monkeypatch):
    monkeypatch.setattr("damagepath.mediation.models.cox._NEWTON_STEPS", 1)
    monkeypatch.setattr("tests.worlds.fit_cloglog", lambda *_: SimpleNamespace(coefficients=[np.nan]))
    found = world("baseline only")
    assert effects_of(found)["estimate"].isna().all() and not found.claims.effects
    assert "did not converge" in " ".join(in_words(found))
