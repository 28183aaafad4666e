"""The sample sheet and the config."""

import pytest

from damagepath.errors import DamagepathError, UsageError
from damagepath.pipeline.config import read_config, resolve
from damagepath.pipeline.plan import Plan
from damagepath.sources.samples import read_samples

SHEET = "library,time,reads\nNA,0,a 1.fq\nNA,0,a2.fq\n007,1.5,b.fq\n"


@pytest.fixture
def read(tmp_path):
    for name in ("a 1.fq", "a2.fq", "b.fq"):
        (tmp_path / name).write_text("@")

    def reader(content):
        (tmp_path / "sheet.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_samples(tmp_path / "sheet.csv")

    return reader


@pytest.mark.parametrize(
    "content",
    [
        SHEET.encode("utf-8-sig"),
        SHEET.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        SHEET.replace(",", ";").replace("1.5", "1,5"),
        "sep=,\n" + SHEET,
        "My study, May\n\n Library , TIME ,Reads,Notes\n007,1.5,b.fq,late\n,,,\n# first\nNA ,0, "
        "a 1.fq\nNA,0.0,a2.fq,\n",
    ],
)
def test_sheets_as_people_save_them(read, content):
    libraries = read(content)
    assert [(each.name, each.time, len(each.lanes)) for each in libraries] == [("NA", 0, 2), ("007", 1.5, 1)]
    assert libraries == read(SHEET)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("b.fq", "c.fq", "c.fq.*line 4.*does not exist"),
        ("b.fq", "./a2.fq", "line 4.*also given on line 3"),
        ("1.5", "day 2", "line 4: 'day 2' will not do as time"),
        ("1.5", "-1", "line 4: '-1' will not do as time"),
        ("1.5", '"1,500"', "line 4.*thousands separator"),
        ("1.5", "", "line 4: 'time' is a required"),
        ("1.5", "0", "no follow-up"),
        (",0,", ",3,", "no baseline"),
        ("007,1.5,b.fq", "", "no follow-up"),
        ("007", "NA", "differ in time"),
        ("007", "../x", "will not do as library"),
        ("reads", "raeds", "unknown column 'raeds'. Did you mean 'reads'"),
        ("b.fq", "", "either a file under reads, or a run"),
    ],
)
def test_faults_in_a_sheet_name_their_line(read, old, new, message):
    with pytest.raises(DamagepathError, match=message):
        read(SHEET.replace(old, new))


def test_the_study_applies_only_without_data_of_ones_own():
    study = Plan({})
    assert study.is_study() and study.config["mediation"]["preset"] == "paper"
    assert [(each.name, each.role) for each in study.libraries.values()][:2] == [("0a", "baseline"), ("0b", "control")]
    own = resolve({"designs": "d.fa", "samples": "s.tsv"})
    assert (own["mediation"]["preset"], own["designs_sha256"]) == ("tuned", "")
    with pytest.raises(UsageError, match="`samples` is not set"):
        resolve({"designs": "d.fa"})


def test_second_mates_are_downloaded_only_to_be_merged():
    assert len(Plan({}).downloads()) == 6
    assert len(Plan({"reads": {"mates": "merge"}}).downloads()) == 11


def test_text_from_the_command_line_takes_the_schemas_type():
    config = resolve({"checks": {"enabled": "false"}, "cohort": {"tau": "1e-2"}, "reads": {"subsample": "1e5"}})
    assert (config["checks"]["enabled"], config["cohort"]["tau"], config["reads"]["subsample"]) == (
        False,
        0.01,
        100_000,
    )


@pytest.mark.parametrize(
    "text, message",
    [
        ("cohort:\n  tua: 0.1", "unknown setting 'cohort.tua'. Did you mean 'tau'"),
        ("subsample: 5", "belongs under `reads:`"),
        ("cohort:\n  phi: 30", "setting 'cohort.phi'"),
        ("cohort:\n  phi: .nan", "setting 'cohort.phi'"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is set twice"),
        ("cohort:\n\tphi: 0.1", "line 2"),
        ("- one", "not a list of settings"),
    ],
)
def test_faults_in_a_config_name_the_setting(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text, encoding="utf-16")
    with pytest.raises(UsageError, match=f"c.yaml.*{message}"):
        read_config(tmp_path / "c.yaml")


@pytest.mark.parametrize("delimiter", ["\t", " "])
def test_a_sheet_from_r_or_excel_is_read_unless_a_code_page_touches_what_is_used(tmp_path, delimiter):
    for name in "ab":
        (tmp_path / name).write_text("@")
    lines = ['"library" "time" "reads" "notes"', '"1" "day0" 0 "a" "café"', '"2" "day7" 7 "b" NA']
    text = "\n".join(lines).replace(" ", delimiter)
    (tmp_path / "s.txt").write_text(text, encoding="cp1252")
    assert [(library.name, library.time) for library in read_samples(tmp_path / "s.txt")] == [("day0", 0), ("day7", 7)]
    (tmp_path / "s.txt").write_text(text.replace("day7", "âgé"), encoding="cp1252")
    with pytest.raises(DamagepathError, match=r"line 3.*UTF-8"):
        read_samples(tmp_path / "s.txt")


EXPERIMENT = (
    "library,time,condition,role\nb,7,65 °C,\nc,7,65 °C,\na,0,,\nd,7,4 °C,\ne,0,4 °C,\nf,0,,control\ng,0,dry,\n"
)


def planned(folder, sheet, **cohort):
    for name in ("designs", "samples", "counts"):
        (folder / name).write_text(sheet)
    return Plan({name: str(folder / name) for name in ("designs", "samples", "counts")} | {"cohort": cohort})


def test_a_baseline_or_control_without_a_condition_serves_all(tmp_path):
    plan = planned(tmp_path, EXPERIMENT)
    series = {each.name: "".join(row.library for row in each.libraries) for each in plan.conditions}
    assert series == {"65 °C": "afbc", "4 °C": "aefd", "dry": "agf"} and plan.condition.name == "65 °C"
    assert [each.lacks for each in plan.conditions] == ["", "", "follow-up"]
    assert planned(tmp_path, EXPERIMENT, condition="4 °C").baselines == ["a", "e"]


@pytest.mark.parametrize(
    "sheet, condition, message",
    [
        (EXPERIMENT.replace("d,7,4 °C", "d,7,"), "", "the follow-ups d have no condition"),
        (EXPERIMENT.replace("c,7,65 °C", "c,7,65 °c"), "", "the conditions .* differ only in case"),
        (EXPERIMENT.replace("c,7,65 °C", "b,7,4 °C"), "", "'b' differ in time, role or condition"),
        ("library,time,condition\na,0,x\nb,1,y\n", "", "no condition has both"),
        (EXPERIMENT, "65 C", "Did you mean '65 °C'"),
        (EXPERIMENT, "dry", "has no follow-up"),
    ],
)
def test_a_plan_that_cannot_be_meant_is_refused(tmp_path, sheet, condition, message):
    with pytest.raises(DamagepathError, match=message):
        planned(tmp_path, sheet, condition=condition)
