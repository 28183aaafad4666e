"""Things that stand in two places, and the promises to users."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from snakemake.api import ConfigSettings, OutputSettings, ResourceSettings, SnakemakeApi
from snakemake.settings.enums import Quietness

from damagepath import DamagepathError
from damagepath.bundle import PACKAGE
from damagepath.designs.contexts import MEDIATORS
from damagepath.files.schemas import SCHEMAS
from damagepath.files.tables import read_metadata, read_table, write_table
from damagepath.pipeline.digest import code_digest, dependencies
from tests.helpers import ROOT
from tools import settings_page, tables_page

SAMPLES = ROOT / "tests/data/format-1"
CONDA_NAMES = {"torch": "pytorch", "matplotlib": "matplotlib-base"}


def test_conda_and_the_lock_file_agree_with_the_package():
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    wanted = dict(item.partition(",")[0].split(">=") for item in dependencies)
    conda = yaml.safe_load((ROOT / "envs/damagepath.yaml").read_text())["dependencies"]
    locked = dict(line.lower().split("==") for line in (ROOT / "requirements.lock").read_text().split())
    assert set(conda) - {"python =3.11", "pip"} == {
        f"{CONDA_NAMES.get(name, name)} ={low}" for name, low in wanted.items()
    }
    assert all(f"{locked[name]}.".startswith(f"{low}.") for name, low in wanted.items())


def test_the_generated_pages_are_up_to_date():
    assert (ROOT / "config/README.md").read_text() == settings_page.page(), "run: python -m tools.settings_page"
    assert (ROOT / "docs/tables.md").read_text() == tables_page.page(), "run: python -m tools.tables_page"


def test_every_script_has_a_rule_with_its_log_resources_and_code_digest(tmp_path):
    scripts, any_file = set(), str(ROOT / "README.md")
    for given in ({"demo": {"enabled": True}}, {"mode": "profile", "designs": any_file, "counts": any_file}):
        with SnakemakeApi(OutputSettings(quiet={Quietness.ALL})) as api:
            config = ConfigSettings(config=given)
            workflow = api.workflow(ResourceSettings(cores=1), config, snakefile=ROOT / "Snakefile", workdir=tmp_path)
            for rule in (rule for rule in workflow._workflow.rules if rule.script):
                scripts.add(name := Path(rule.script).name)
                if rule.name == "begin":  # it computes nothing, and to run it again would redo all the rest
                    continue
                assert rule.input[0].__name__ == "checked", rule
                assert rule.log and rule.benchmark and Path(rule.conda_env).exists(), rule
                assert {"mem_mb", "runtime"} <= set(rule.resources.keys()), rule
                assert rule.params.code == code_digest(name), rule
    assert scripts == {path.name for path in ROOT.glob("scripts/*.py")}


@pytest.mark.parametrize(
    "script, used, unused",
    [
        (
            "align.py",
            ["reads/alignment/wavefront.py", "reads/words.py"],
            ["mediation/models/cox.py", "report/figures/style.py"],
        ),
        ("subsample.py", ["reads/formats/files.py", "reads/formats/merging.py"], ["reads/alignment/wavefront.py"]),
        (
            "fit.py",
            ["mediation/methods/tuned.py", "mediation/models/networks.py"],
            ["reads/alignment/calls.py", "report/pages/workflow.py"],
        ),
        ("write_report.py", ["report/pages/workflow.html"], ["mediation/methods/tuned.py"]),
    ],
)
def test_a_rules_digest_covers_the_code_that_it_uses_and_no_more(script, used, unused):
    covered = dependencies(ROOT / "scripts" / script)
    assert [name for name in used + unused if PACKAGE / name in covered] == used


def test_help_and_planning_load_no_heavy_library():
    code = "import sys, damagepath.cli, damagepath.commands.workflow; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pandas", "pyarrow", "torch", "numba"} & set(loaded)


@pytest.mark.parametrize("path", sorted(SAMPLES.rglob("*.parquet")), ids=lambda path: str(path.relative_to(SAMPLES)))
def test_tables_of_format_1_open_whole_and_keep_their_columns(path):
    stored, kind = pq.read_schema(path), read_metadata(path)["table"]
    assert list(read_table(path)) == stored.names and len(read_table(path)) > 0
    # A run adds the mediators to `expected`, and `simulated` to its summary, after the declared columns.
    added = (*MEDIATORS, *["simulated"] * (path.stem == "summary"))
    # These two are followed by another table's columns.
    lent = {"choices": SCHEMAS["scores"].names, "visits": SCHEMAS["accounting"].names}.get(kind, [])
    borrowed = set(lent) - set(SCHEMAS[kind].names)
    undeclared = {field.name for field in stored if field not in list(SCHEMAS[kind])}
    assert undeclared <= {*added, *borrowed}


def test_a_table_of_a_later_format_is_refused(tmp_path):
    write_table(pd.DataFrame({"oligo": ["a"]}), tmp_path / "t.parquet", "spectrum", {}, format_version=2)
    with pytest.raises(DamagepathError, match="newer format"):
        read_table(tmp_path / "t.parquet")


@pytest.mark.parametrize(
    "package, below",
    [
        ("simulate", {"bundle", "compiled", "designs", "files", "settings"}),
        ("mediation", {"compiled", "errors", "files", "limits", "names", "parallel", "progress", "stats", "warned"}),
    ],
)
def test_the_simulator_and_the_statistics_import_only_the_lowest_floors(package, below):
    text = "".join(path.read_text() for path in (PACKAGE / package).rglob("*.py"))
    assert set(re.findall(r"from damagepath\.(\w+)", text)) - {package} == below


def test_links_between_the_pages_lead_somewhere():
    for page in (ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")):
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), (page, target)
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text()) if anchor else []
            assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings], (page, anchor)
