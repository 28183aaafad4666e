"""The installed package, in a fresh environment away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from damagepath.tables import read_table
from tests.helpers import ROOT

pytestmark = pytest.mark.slow


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    call(sys.executable, "-m", "venv", folder, cwd=folder)
    call(folder / "bin/pip", "install", "torch==2.13.0", cwd=folder)
    yield folder / "bin"
    shutil.rmtree(folder)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_demo_and_run_work_from_an_install(programs, small_study, tmp_path, source):
    package = f"git+{ROOT.resolve().as_uri()}"
    if source == "wheel":
        call(programs / "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        (package,) = tmp_path.glob("damagepath-*.whl")
    call(programs / "pip", "uninstall", "--yes", "damagepath", cwd=tmp_path)
    call(programs / "pip", "install", "--constraint", ROOT / "requirements.lock", package, cwd=tmp_path)
    bundle = call(programs / "python", "-c", "from damagepath.bundle import ROOT; print(ROOT)", cwd=tmp_path)
    assert bundle.startswith(str(programs.parent.resolve()))

    call(programs / "damagepath", "demo", "--out", "demo", cwd=tmp_path)
    call(programs / "damagepath", "run", "--config", small_study / "config.yaml", "--out", "own", cwd=tmp_path)
    assert read_table(tmp_path / "demo/checks/verdicts.parquet")["rate"].sum() == 4
    assert (tmp_path / "own/report.html").exists()
    assert not list(programs.parent.rglob("*.nbi")), "kernels must be cached outside the install"
