"""Files that R and haven wrote, with tests/data/r/make.R."""

import pandas as pd
import pytest

from damagepath import mediate
from damagepath.cli import main
from damagepath.files.tables import read_table
from tests.helpers import ROOT

FILES = ROOT / "tests/data/r"
PLAIN = pd.read_csv(FILES / "plain.csv")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """The pathways, or the error."""
    monkeypatch.setattr("damagepath.commands.mediate.write_mediation_report", lambda *_: None)

    def run(name, *more, time="time", mediators=("M1", "M2")):
        roles = ["--time", time, "--event", "status", "--exposure", "X", "--mediators", *mediators]
        code = main(["mediate", str(FILES / name), *roles, *more, "--method", "survhima", "--out", str(tmp_path)])
        return capsys.readouterr().err if code else read_table(tmp_path / "pathways.parquet")

    return run


def assert_fits_as(pathways, table=PLAIN, mediators=("M1", "M2"), **options):
    expected = mediate(table, "time", "status", "X", mediators, method="survhima", **options).pathways
    pd.testing.assert_frame_equal(pathways[["alpha", "beta"]], expected[["alpha", "beta"]])


@pytest.mark.parametrize("name", ["rich.rds", "rich.dta", "rich.sav", "data-table.rds"])
def test_columns_that_are_not_used_do_no_harm(command, name):
    assert_fits_as(command(name))


def test_whole_numbers_of_64_bits_are_numbers(command):
    assert_fits_as(command("rich.rds", "--covariates", "age"), covariates="age")


@pytest.mark.parametrize(
    "name, column",
    [("rich.rds", "site"), ("rich.rds", "shared"), ("rich.rds", "town"), ("rich.dta", "site"), ("rich.dta", "shared")],
)
def test_labelled_codes_are_levels_even_where_they_share_a_label(command, name, column):
    assert_fits_as(command(name, "--covariates", column), covariates="site", categorical="site")


@pytest.mark.parametrize("name, column", [("rich.rds", "coded"), ("rich.rds", "ranged"), ("rich.sav", "coded")])
def test_declared_missing_codes_are_missing(command, name, column):
    assert f"'{column}' has missing values in 3 of 120" in command(name, mediators=[column])
    assert_fits_as(command(name, "--drop-missing", mediators=[column]), PLAIN[3:], ["M1"])


@pytest.mark.parametrize(
    "name, column",
    [("rich.rds", "day"), ("rich.rds", "moment"), ("rich.dta", "day"), ("rich.dta", "month"), ("rich.sav", "day")],
)
def test_dates_are_refused_as_dates(command, name, column):
    assert f"'{column}' holds dates" in command(name, time=column)
    assert f"'{column}' holds dates" in command(name, "--covariates", column)


@pytest.mark.parametrize(
    "column, holds", [("odd", "values of the R class 'roman'"), ("nested", "a list"), ("wide", "a matrix")]
)
def test_a_column_that_we_cannot_interpret_is_refused_by_name(command, column, holds):
    assert f"'{column}' holds {holds}" in command("rich.rds", mediators=["M1", column])


def test_a_valid_file_that_we_cannot_read_is_not_called_damaged(command):
    said = command("raw.rds")
    assert "we cannot read this R file" in said and "CSV" in said and "whole" not in said


def test_a_stata_file_that_is_cut_within_its_labels_does_not_just_lose_them(command, tmp_path):
    (tmp_path / "cut.dta").write_bytes((FILES / "rich.dta").read_bytes()[:-100])
    assert "not a whole Stata file" in command(tmp_path / "cut.dta")
