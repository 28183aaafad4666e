"""Things that stand in two places, and the promises to users."""

import re
import subprocess
import sys
import tomllib

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml

from damagepath import DamagepathError
from damagepath.bundle import PACKAGE
from damagepath.pipeline.digest import dependencies
from damagepath.schemas import SCHEMAS
from damagepath.tables import read_metadata, read_table, write_table
from tests.helpers import ROOT
from tools.settings_page import page

CONDA_NAMES = {"torch": "pytorch", "matplotlib": "matplotlib-base"}


def test_conda_and_the_lock_file_agree_with_the_package():
    wanted = dict(
        item.split(">=") for item in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    )
    conda = yaml.safe_load((ROOT / "envs/damagepath.yaml").read_text())["dependencies"]
    locked = dict(line.lower().split("==") for line in (ROOT / "requirements.lock").read_text().split())
    assert set(conda) - {"python =3.11", "pip"} == {
        f"{CONDA_NAMES.get(name, name)} ={low}" for name, low in wanted.items()
    }
    assert all(f"{locked[name]}.".startswith(f"{low}.") for name, low in wanted.items())


def test_the_settings_page_is_the_schemas():
    assert (ROOT / "config/README.md").read_text() == page(), "run: python -m tools.settings_page"


def test_the_docs_name_every_column():
    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs/tables.md").read_text()))
    assert {name for schema in SCHEMAS.values() for name in schema.names} - documented == set()


def test_every_script_has_a_rule_with_its_log_resources_and_code_digest():
    text = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    rules = [rule for rule in re.split(r"(?m)^(?:rule|checkpoint) ", text) if "script:" in rule]
    scripts = [re.search(r'scripts/(\w+\.py)"', rule)[1] for rule in rules]
    assert sorted(scripts) == sorted(path.name for path in (ROOT / "scripts").glob("*.py"))
    for rule, script in zip(rules, scripts, strict=True):
        for part in ("log:", "benchmark:", "threads:", "mem_mb=", "runtime=", f'code_digest("{script}")'):
            assert part in rule, (script, part)


@pytest.mark.parametrize(
    "script, used, unused",
    [
        ("align.py", ["reads/alignment/wavefront.py", "reads/words.py"], ["mediation/cox.py", "report/style.py"]),
        ("subsample.py", ["reads/formats/files.py", "reads/formats/merging.py"], ["reads/alignment/wavefront.py"]),
        ("fit.py", ["mediation/tuned.py", "mediation/networks.py"], ["reads/alignment/calls.py", "report/page.py"]),
        ("write_report.py", ["report/page.html"], ["mediation/tuned.py"]),
    ],
)
def test_a_rules_digest_covers_the_code_that_it_uses_and_no_more(script, used, unused):
    covered = dependencies(ROOT / "scripts" / script)
    assert [name for name in used + unused if PACKAGE / name in covered] == used


def test_help_and_planning_load_no_heavy_library():
    code = "import sys, damagepath.cli, damagepath.commands.workflow; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pandas", "pyarrow", "torch", "numba"} & set(loaded)


@pytest.mark.parametrize("path", sorted((ROOT / "tests/data/format-1").glob("*.parquet")), ids=lambda path: path.stem)
def test_tables_of_format_1_open_whole_and_keep_their_columns(path):
    stored, current = pq.read_schema(path), SCHEMAS[read_metadata(path)["table"]]
    assert list(read_table(path)) == stored.names and len(read_table(path)) > 0
    assert all(field in list(current) for field in stored)


def test_a_table_of_a_later_format_is_refused(tmp_path):
    write_table(pd.DataFrame({"oligo": ["a"]}), tmp_path / "t.parquet", "spectrum", {}, format_version=2)
    with pytest.raises(DamagepathError, match="newer format"):
        read_table(tmp_path / "t.parquet")
