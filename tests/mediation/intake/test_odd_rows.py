"""Tables whose rows or columns are not what they seem."""

import numpy as np
import pandas as pd
import pytest

from damagepath import DamagepathError
from damagepath.cli import main
from damagepath.files.tables import read_table
from tests.mediation.intake.test_subject_tables import TABLE, assert_same, fit

FLAGS = ["--time", "time", "--event", "status", "--exposure", "X", "--mediators", "M*"]


def command(path):
    return main(["mediate", str(path), *FLAGS, "--out", str(path.parent / "out")])


@pytest.mark.parametrize("drop_missing", [False, True])
def test_times_that_only_events_have_are_never_dropped(drop_missing):
    with pytest.raises(DamagepathError, match="lose the censored rows") as stop:
        fit(TABLE.assign(time=TABLE["time"].where(TABLE["status"] == 1)), drop_missing=drop_missing)
    assert "--drop-missing" not in str(stop.value)


def test_repeated_subjects_are_named_first():
    first = str(fit(pd.concat([TABLE, TABLE], ignore_index=True))).splitlines()[0]
    assert "200 rows repeat" in first and "1 and 201" in first


def test_mediators_with_few_values_are_not_taken_for_repeated_subjects():
    coarse = TABLE.assign(**(TABLE.filter(like="M") > 0).astype(int))
    assert "repeated subjects" not in set(fit(coarse).diagnostics["check"])


def test_a_flag_for_censoring_gets_a_warning_that_offers_the_mend():
    table = TABLE.assign(CNSR=1 - TABLE["status"])
    assert "--event-value 0" in str(fit(table, event="CNSR")).splitlines()[0]
    mended = fit(table, event="CNSR", event_value=0)
    assert_same(mended, fit())
    assert "event coding" not in set(mended.diagnostics["check"])


def test_dates_in_text_are_named_as_the_cause():
    dates = pd.date_range("2005-01-01", periods=len(TABLE)).strftime("%Y-%m-%d")
    with pytest.raises(DamagepathError, match="dates"):
        fit(TABLE.assign(time=dates))


def test_a_gene_that_is_listed_twice_is_kept_twice():
    subjects = TABLE[["time", "status", "X"]].assign(id=[f"s{k}" for k in TABLE.index])
    genes = TABLE.filter(like="M").set_axis(subjects["id"]).T.rename_axis(columns=None)
    genes = genes.rename(index={"M4": "M3"}).reset_index(names="gene")
    pathways = fit(subjects, mediators=None, mediator_table=genes, id="id").pathways
    assert pathways["mediator"].is_unique and np.allclose(pathways["alpha"], fit().pathways["alpha"])


@pytest.mark.parametrize("kind", ["units", "totals"])
def test_a_row_of_units_or_totals_is_named(tmp_path, capsys, kind):
    table = TABLE.assign(id=TABLE.index.astype(str))
    units = pd.DataFrame([dict.fromkeys(TABLE, "mg/l") | {"time": "days"}])
    totals = pd.DataFrame([dict(TABLE.sum()) | {"id": "Total"}])
    pd.concat([units, table] if kind == "units" else [table, totals]).to_csv(tmp_path / "t.csv", index=False)
    assert command(tmp_path / "t.csv") == 1 and f"row of {kind}" in capsys.readouterr().err


def test_a_number_with_both_marks_is_read(tmp_path):
    table = TABLE.assign(time=(1000 * TABLE["time"]).round(1))
    table.assign(time=table["time"].map("{:,.1f}".format)).to_csv(tmp_path / "t.csv", index=False)
    assert command(tmp_path / "t.csv") == 0
    pd.testing.assert_frame_equal(read_table(tmp_path / "out/risks.parquet"), fit(table).risks)
