"""The whole workflow on the demo, and on its twin without any planted effect."""

import pandas as pd
import pytest
import yaml

from damagepath.catalogue import FIGURES
from damagepath.designs.contexts import MEDIATORS
from damagepath.files.schemas import OPTIONAL, SCHEMAS
from damagepath.files.tables import read_metadata, read_table
from tests.helpers import damagepath


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    out = tmp_path_factory.mktemp("demo")
    result = damagepath("demo", "--out", out, "--cores", 2)
    assert result.returncode == 0, result.stderr
    return out


def test_the_planted_pathways_are_found_and_only_they_are_called_rate(demo):
    verdicts = read_table(demo / "checks/verdicts.parquet")
    planted = set(read_table(demo / "simulated/planted.parquet")["mediator"])
    assert set(verdicts["mediator"][verdicts["verdict"].str.startswith("rate")]) == planted and len(planted) == 4


def test_no_read_counts_in_both_the_mediators_and_the_outcome(demo):
    """Both are worked out again here, each from its own half alone."""
    split, errors = read_table(demo / "cohort/split.parquet"), read_table(demo / "errors/day0.parquet")
    assert split["read"].is_unique
    half_a, half_b = (split[split["half"] == half] for half in "AB")
    spectrum = read_table(demo / "cohort/spectrum.parquet").set_index("oligo")
    assert tuple(spectrum.columns) == MEDIATORS
    inner = errors[errors["read"].isin(half_a["read"]) & (errors["type"] == "Ti") & errors["position"].between(1, 100)]
    transitions = inner["oligo"].value_counts().div(half_a["oligo"].value_counts(), fill_value=0)
    assert (spectrum.filter(like="_Ti").sum(axis="columns") - transitions[spectrum.index]).abs().max() < 1e-12

    distance = read_table(demo / "alignments/day0.parquet").set_index("read")["distance"][half_b["read"]]
    low = pd.Series(distance.to_numpy() >= 4).groupby(half_b["oligo"].to_numpy()).agg(["sum", "size"])
    status = read_table(demo / "cohort/outcome.parquet").set_index("oligo")["status"][spectrum.index]
    assert list(status == "baseline_failure") == list((10 * low["sum"] > 3 * low["size"])[spectrum.index])


def test_every_admissible_pair_has_its_fit(demo):
    grid, points = (
        read_table(demo / "cohort/thresholds.parquet"),
        read_table(demo / "mediation/working_points.parquet"),
    )
    assert len(grid) == 55 and len(points) == (grid["admissible"] | grid["chosen"]).sum() > 1
    for point in points[~points["chosen"]].itertuples():
        fit = read_table(demo / f"mediation/variants/tau-{point.tau}_phi-{point.phi}/summary.parquet").iloc[0]
        assert (fit["n"], fit["events"], fit["gamma"]) == (point.n, point.events, point.gamma)
    analyses = set(read_table(demo / "checks/sensitivity.parquet")["analysis"])
    assert {"main", "discrete time", "breslow ties", "left indels"} < analyses


def test_every_table_describes_itself_and_every_figure_has_its_table(demo):
    for path in demo.rglob("*.parquet"):
        stored = read_metadata(path)
        assert stored["format_version"] == 1 and "settings" in stored
        assert set(SCHEMAS[stored["table"]].names) - OPTIONAL[stored["table"]] <= set(read_table(path))
    expected = {f"{name}.{kind}" for group in FIGURES.values() for name in group for kind in ("pdf", "png", "tsv")}
    expected -= {"decay.pdf", "decay.png", "decay.tsv"}  # the demo has no amounts
    assert {path.name for path in (demo / "figures").iterdir()} == expected
    assert "Simulated data." in (demo / "report.html").read_text()


@pytest.mark.parametrize(
    "change, rerun, kept",
    [
        ({}, [], ["write_report"]),
        ({"cohort": {"phi": 0.25}}, ["outcome", "fit"], ["align", "split", "spectrum"]),
        ({"cohort": {"indels": "left"}}, ["spectrum", "fit"], ["align", "outcome", "thresholds"]),
        ({"mediation": {"ties": "breslow"}}, ["fit"], ["align", "spectrum", "outcome"]),
        ({"reads": {"max_distance": 0.2}}, ["align", "fit"], ["designs", "subsample"]),
    ],
    ids=str,
)
def test_a_changed_setting_reruns_just_what_depends_on_it(demo, tmp_path, change, rerun, kept):
    (tmp_path / "change.yaml").write_text(yaml.safe_dump(change))
    result = damagepath("demo", "--out", demo, "--config", tmp_path / "change.yaml", "--", "--dry-run")
    assert result.returncode == 0, result.stderr
    assert [rule for rule in rerun + kept if f"rule {rule}:" in result.stdout] == rerun


def test_snakemakes_own_report_builds(demo, tmp_path):
    result = damagepath("demo", "--out", demo, "--", "--report", tmp_path / "snakemake.html")
    assert result.returncode == 0, result.stderr
    assert "Significant pathways" in (tmp_path / "snakemake.html").read_text()


def test_reads_without_a_rate_effect_show_no_rate_pathway(tmp_path):
    (tmp_path / "null.yaml").write_text(
        "demo: {planted: false}\nthresholds: {tau: [0.03], phi: [0.3]}\nchecks: {repeats: 1}"
    )
    out = tmp_path / "out"
    result = damagepath("demo", "--out", out, "--config", tmp_path / "null.yaml", "--", "checks/composition.parquet")
    assert result.returncode == 0, result.stderr
    parts = read_table(out / "checks/composition.parquet")
    assert len(parts) > 0 and not parts["rate_significant"].any()
