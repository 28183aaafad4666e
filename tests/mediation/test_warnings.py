"""Tables that would mislead the fit, and the remedies that their warnings offer."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from damagepath import DamagepathError, mediate
from damagepath.cli import main
from damagepath.files.tables import read_table
from damagepath.mediation.intake.limits import LowGaps, fill_below_limit
from tests.mishaps import (
    IN_TABLES,
    TABLE_KINDS,
    below_limit,
    fitted,
    softly_limited,
    trial,
    unlogged,
    with_half_the_limit,
    with_random_gaps,
    with_slip,
)

TRUE = ["M0", "M1", "M2"]


def called(result):
    return list(result.pathways.query("significant")["mediator"])


def share(result):
    return result.risks.set_index("part")["estimate"]["share"]


@pytest.mark.parametrize("name", IN_TABLES)
def test_a_table_gets_the_warning_that_it_deserves(name):
    expected, fit = IN_TABLES[name]
    assert TABLE_KINDS & set(fit(1).warnings["kind"]) == expected


@pytest.mark.parametrize(
    "spoil, remedy", [(with_slip, "normal-scores"), (unlogged, "normal-scores"), (unlogged, "log")]
)
def test_the_offered_scale_restores_the_clean_tables_mediators(spoil, remedy):
    clean, spoilt = fitted(trial(2)), fitted(spoil(trial(2)))
    mended = fitted(spoil(trial(2)), transform=remedy)
    assert f"--transform {remedy}" in spoilt.warnings["text"][0] and share(spoilt) < share(clean) - 0.1
    assert called(mended) == called(clean) == TRUE and share(mended) == pytest.approx(share(clean), abs=0.03)
    assert not TABLE_KINDS & set(mended.warnings["kind"])


def test_a_slip_is_named_by_its_row_and_one_that_cannot_matter_is_not():
    assert "'M1' has" in (text := fitted(with_slip(trial(2))).warnings["text"][0]) and "data row 8," in text
    table = trial(2)
    table.loc[7, "M40"] *= 100
    assert "outlier" not in set(fitted(table).warnings["kind"])
    table.loc[9, "age"] *= 100
    assert list(fitted(table).warnings.query("kind == 'outlier'")["about"]) == ["age"]


@pytest.mark.parametrize("gaps, scale", [(0.25, "none"), (0.5, "none"), (0.25, "log")])
def test_gaps_below_a_limit_are_filled_as_such(gaps, scale):
    whole = trial(3, 1200)
    table = below_limit(unlogged(whole) if scale == "log" else whole, gaps)
    with pytest.raises(DamagepathError, match="--below-limit") as stop:
        fitted(table)
    result = fitted(table, below_limit=True, transform=scale)
    assert "--impute" not in str(stop.value) and called(result) == TRUE
    assert share(result) == pytest.approx(share(fitted(whole)), abs=0.1)


@pytest.mark.parametrize("steepness, scale", [(1.5, "none"), (3, "none"), (3, "log")])
def test_gaps_that_are_only_likelier_at_the_low_end_are_filled_as_such(steepness, scale):
    whole = trial(3, 1200)
    table = softly_limited(whole, 3, steepness)
    table = unlogged(table) if scale == "log" else table
    with pytest.raises(DamagepathError, match="--below-limit") as stop:
        fitted(table)
    assert "--impute" not in str(stop.value)
    assert share(fitted(table, below_limit=True, transform=scale)) == pytest.approx(share(fitted(whole)), abs=0.1)


def test_a_value_that_stands_for_those_below_the_limit_is_filled_on_request():
    whole = trial(3, 1200)
    spoilt, mended = (fitted(with_half_the_limit(whole), below_limit=asked) for asked in (False, True))
    assert "--below-limit" in spoilt.warnings["text"][0] and share(spoilt) < share(fitted(whole)) - 0.1
    assert mended.pathways.equals(fitted(below_limit(whole), below_limit=True).pathways)


def test_marked_gaps_need_no_option_and_random_ones_are_no_limit():
    table = below_limit(trial(3))
    assert fitted(table.astype(object).fillna("<LOD")).pathways.equals(fitted(table, below_limit=True).pathways)
    with pytest.raises(DamagepathError, match="--impute"):
        fitted(with_random_gaps(unlogged(trial(3)), 0))


def test_a_filled_value_is_the_mean_of_the_laws_lower_tail():
    x = np.random.default_rng(0).integers(0, 2, 100_000)
    values = np.random.default_rng(1).normal(x, 2)[:, None]
    values[gaps := values[:, 0] < -0.5] = np.nan
    fill_below_limit(values, LowGaps(np.array([True]), np.array([False])), x[:, None])
    for level in (0, 1):
        tail = norm(level, 2).expect(ub=-0.5, conditional=True)
        assert values[gaps & (x == level), 0] == pytest.approx(tail, abs=0.03)


@pytest.mark.parametrize("name", ["sampling_weight", "Sub-cohort", "w", "factor"])
def test_weights_and_a_constant_mediator_are_said_in_the_terminal(tmp_path, capsys, name):
    table = trial(4, 300, 5).assign(M4=1.0)
    table[name] = np.where(table["status"], 1, 20)
    table.to_csv(tmp_path / "t.csv", index=False)
    roles = ["--time=time", "--event=status", "--exposure=X", "--mediators=M*", f"--out={tmp_path}"]
    assert main(["mediate", str(tmp_path / "t.csv"), *roles]) == 0
    found, said = read_table(tmp_path / "warnings.parquet").set_index("kind"), capsys.readouterr().out
    assert (found["about"]["weights"], found["about"]["constant"]) == (name, "M4")
    assert "hold for this sample alone" in said and "constant: 'M4'" in said and "in doubt" in said
    assert pd.read_csv(tmp_path / "warnings.tsv", sep="\t").shape == (len(found), 3)


def test_a_floor_in_a_few_idle_genes_of_a_real_table_is_no_cause_for_a_warning(validation_data):
    table = pd.read_csv(validation_data / "survival-tables/dlbcl.csv.gz")
    found = mediate(table, "survtime", "status", "rituximab", "*_at", c_index=False).warnings
    assert list(found["kind"]) == ["determined"]


def test_a_table_whose_mediators_are_all_constant_gets_only_that_warning():
    assert list(fitted(trial(1, p=3).assign(M0=1.0, M1=1.0, M2=1.0)).warnings["kind"]) == ["constant"]
