"""Tables for `mediate`, as statisticians keep them."""

import unicodedata

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata

from damagepath import DamagepathError, mediate
from damagepath.cli import main
from damagepath.files.subjects import read_subjects
from damagepath.files.tables import read_table
from tests.mediation.test_mediate import planted

# Without a numeric covariate no network is trained, which keeps these quick.
ROLES = {"time": "time", "event": "status", "exposure": "X", "mediators": "M*"}
TABLE = planted(n=200, p=4).drop(columns=["Z1", "Z2"]).round(4).astype(float)
NUMBERED = TABLE.set_axis(range(1, 201))
ARM = np.where(TABLE["X"] > 0, "treated", "control")


def fit(table=TABLE, **options):
    return mediate(table, **ROLES | options, c_index=False)


def assert_same(one, other):
    pd.testing.assert_frame_equal(getattr(one, "pathways", one), other.pathways)


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.setattr("damagepath.commands.mediate.write_mediation_report", lambda *_: None)

    def run(name, *options):
        roles = [text for role, name in ROLES.items() for text in (f"--{role}", name)]
        code = main(["mediate", str(tmp_path / name), *roles, *map(str, options), "--out", str(tmp_path / "out")])
        return code or read_table(tmp_path / "out/pathways.parquet")

    return run


WRITERS = {
    "row-names.tsv": lambda path: NUMBERED.to_csv(path, sep="\t", index_label=False, quoting=2),
    "spaces.txt": lambda path: NUMBERED.to_csv(path, sep=" ", index_label=False, quoting=2),
    "commas.txt": lambda path: NUMBERED.to_csv(path, sep=" ", decimal=",", index_label=False),
    "aligned.txt": lambda path: path.write_text(TABLE.to_string(index=False)),
    "padded.csv": lambda path: path.write_text(TABLE.to_csv(index=False).replace(",", ", ")),
    "windows.csv": lambda path: TABLE.assign(**{"région": "Genève"}).to_csv(path, index=False, encoding="cp1252"),
    "t.dta": lambda path: TABLE.to_stata(path),
    "t.sav": lambda path: pyreadstat.write_sav(TABLE, path),
    "t.xpt": lambda path: pyreadstat.write_xport(TABLE, path),
    "t.rds": lambda path: rdata.write_rds(path, TABLE),
    "t.RData": lambda path: rdata.write_rda(path, {"trial": TABLE}),
}


@pytest.mark.parametrize("name", WRITERS)
def test_any_kind_of_file_gives_the_same_result(tmp_path, command, name):
    WRITERS[name](tmp_path / name)
    assert_same(command(name), fit())


@pytest.mark.parametrize("size", [900, -900])
@pytest.mark.parametrize("name", ["t.dta", "t.sav", "t.rds"])
def test_a_cut_file_is_named(tmp_path, command, capsys, name, size):
    WRITERS[name](tmp_path / name)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:size])
    assert command(name) == 1 and f"{name}: this is not a whole" in capsys.readouterr().err


@pytest.mark.parametrize("suffix", ["dta", "sav"])
@pytest.mark.parametrize("event", ["2", "dead"])
def test_labelled_codes_are_levels(tmp_path, command, suffix, event):
    site = np.resize([1, 2, 3], 200)
    coded = TABLE.assign(status=TABLE["status"].astype(int) + 1, site=site)
    labels = {"status": {1: "alive", 2: "dead"}, "site": {1: "a", 2: "b", 3: "c"}}
    if suffix == "dta":
        coded.to_stata(tmp_path / "t.dta", value_labels=labels)
    else:
        pyreadstat.write_sav(coded, tmp_path / "t.sav", variable_value_labels=labels)
    expected = fit(TABLE.assign(site=site), covariates="site", categorical="site")
    assert_same(command(f"t.{suffix}", "--event-value", event, "--covariates", "site"), expected)


def test_a_code_page_stops_the_fit_only_where_it_is_used(tmp_path, command, capsys):
    TABLE.assign(site=["Zürich", "Bern"] * 100).to_csv(tmp_path / "t.csv", encoding="cp1252")
    assert command("t.csv", "--covariates", "site") == 1 and "'site'" in capsys.readouterr().err


def test_variables_in_rows_are_told(tmp_path, command, capsys):
    TABLE.T.to_csv(tmp_path / "t.csv")
    assert command("t.csv") == 1 and "variables in rows" in capsys.readouterr().err


@pytest.mark.parametrize("column", ["time", "status", "X", "M2"])
@pytest.mark.parametrize("code", [np.nan, -99, "refused"])
def test_missing_values_are_dropped_only_if_asked(column, code):
    table = TABLE.assign(**{column: [code if k % 50 == 0 else value for k, value in enumerate(TABLE[column])]})
    with pytest.raises(DamagepathError, match=f"'{column}' has missing values in 4.*--drop-missing.*196 whole rows"):
        fit(table, missing=code)
    result = fit(table, missing=code, drop_missing=True)
    assert_same(result, fit(TABLE[TABLE.index % 50 != 0]))
    assert f"Dropped 4 of 200 rows for missing values in '{column}' (4): data rows 1, 51, 101, 151" in str(result)


@pytest.mark.parametrize("column, code", [("M1", -99), ("M1", -9), ("X", 999), ("time", 9999)])
def test_a_likely_code_for_a_missing_value_is_named(column, code):
    assert f"'{column}' has {code} in 4 rows" in str(
        fit(TABLE.assign(**{column: TABLE[column].mask(TABLE.index < 4, code)}))
    )


def test_values_that_only_look_like_codes_are_not():
    table = TABLE.assign(M3=np.resize([-1, 0, 1], 200), M4=np.resize(np.arange(60, 100), 200))
    assert "--missing" not in str(fit(table))


@pytest.mark.parametrize(
    "levels, value", [((1, 2), 2), (("alive", "Dead"), "dead"), (("no", "yes"), None), ((1, 0), "0")]
)
def test_events_may_have_any_coding(levels, value):
    table = TABLE.assign(status=np.array(levels)[TABLE["status"].astype(int)])
    assert_same(fit(table, event_value=value), fit())
    with pytest.raises(DamagepathError, match="never has the value 'gone'"):
        fit(table, event_value="gone")


def test_the_reference_level_sets_the_sign():
    usual, turned = (fit(TABLE.assign(X=ARM), reference=level).summary["total"][0] for level in (None, "treated"))
    assert usual == pytest.approx(-turned) and usual > 0
    with pytest.raises(DamagepathError, match="no level 'placebo'"):
        fit(TABLE.assign(X=ARM), reference="placebo")


def test_of_three_groups_two_can_be_compared_as_the_message_says():
    table = TABLE.assign(X=np.where(TABLE.index % 3, ARM, "vaccine"))
    with pytest.raises(DamagepathError, match="--missing X=vaccine --drop-missing"):
        fit(table)
    assert_same(fit(table, missing="X=vaccine", drop_missing=True), fit(table[table["X"] != "vaccine"]))


def test_levels_that_differ_in_spelling_count_as_one_with_a_note():
    site = np.resize(["Zürich", "Bern"], 200).astype(object)
    typed = site.copy()
    typed[:4] = unicodedata.normalize("NFD", "Zürich"), "BERN", "zürich", "Bern "
    result = fit(TABLE.assign(site=typed), covariates="site")
    assert_same(result, fit(TABLE.assign(site=site), covariates="site"))
    assert "count as one" in str(result)
    assert "3 levels" in str(fit(TABLE.assign(site=np.resize(["AA", "Aa", "aa"], 200)), covariates="site"))


@pytest.mark.parametrize("layout", ["rows", "columns", "columns from R"])
def test_mediators_may_have_a_file_of_their_own(tmp_path, command, capsys, layout):
    named = TABLE.set_axis([f"{k:03d}-a" for k in range(200)]).rename_axis("patient")
    named[["time", "status", "X"]][2:].to_csv(tmp_path / "t.csv")
    matrix = named.filter(like="M")[:-3].sample(frac=1, random_state=0)
    if layout == "columns from R":
        matrix.rename(lambda name: f"X{name.replace('-', '.')}").T.to_csv(tmp_path / "m.csv", index_label=False)
    else:
        (matrix if layout == "rows" else matrix.T).to_csv(tmp_path / "m.csv")
    assert_same(command("t.csv", "--mediator-table", tmp_path / "m.csv", "--id", "patient"), fit(TABLE[2:-3]))
    said = capsys.readouterr().out
    assert "3 subjects of the table" in said and "197-a" in said and "2 subjects of the mediator table" in said


def test_the_function_joins_too_and_refuses_what_cannot_match():
    subjects, matrix = TABLE[["time", "status", "X"]].assign(id=range(1, 201)), NUMBERED.filter(like="M")
    for given in (matrix.T, matrix.rename_axis("id"), matrix.reset_index(names="id")):
        assert_same(fit(subjects, mediator_table=given, id="id", mediators=None), fit())
    with pytest.raises(DamagepathError, match="No subject of 'id'"):
        fit(subjects.assign(id=range(500, 700)), mediator_table=matrix.T, id="id")
    with pytest.raises(DamagepathError, match="subjects 1 twice"):
        fit(subjects.assign(id=[1, *range(1, 200)]), mediator_table=matrix.T, id="id")


def test_identifiers_and_labels_stay_text(tmp_path):
    (tmp_path / "t.csv").write_text("id,time,well\n007,1,1_2\n1e3,NA,3\n")
    table = read_subjects(tmp_path / "t.csv", "time", "id").table
    assert list(table["id"]) == ["007", "1e3"] and list(table["well"]) == ["1_2", 3] and table["time"].isna()[1]
