"""The installed package, in a fresh environment away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from damagepath.files.tables import read_table
from tests.helpers import ROOT, assert_same_tables
from tests.mediation.test_mediate import planted

pytestmark = pytest.mark.slow


def call(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """Set up as the README says, with no lock, under a path that a shell would split."""
    folder = tmp_path_factory.mktemp("My Projects") / "venv"
    call(sys.executable, "-m", "venv", folder, cwd=folder.parent)
    call(folder / "bin/python", ROOT / "tools/install_torch.py", "cpu", cwd=folder)
    yield folder / "bin"
    shutil.rmtree(folder)


def install(programs, package):
    call(programs / "pip", "uninstall", "--yes", "damagepath", cwd=programs)
    call(programs / "pip", "install", package, cwd=programs)
    bundle = call(programs / "python", "-c", "from damagepath.bundle import ROOT; print(ROOT)", cwd=programs)
    assert bundle.startswith(str(programs.parent.resolve()))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_every_command_works_from_a_plain_install(programs, small_study, tmp_path, source):
    package = f"git+{ROOT.resolve().as_uri()}"
    if source == "wheel":
        call(programs / "pip", "wheel", "--no-deps", ROOT, cwd=tmp_path)
        (package,) = tmp_path.glob("damagepath-*.whl")
    install(programs, package)
    damagepath, designs = partial(call, programs / "damagepath", cwd=tmp_path), small_study / "designs.fasta"

    damagepath("demo", "--out", "demo")
    assert read_table(tmp_path / "demo/checks/verdicts.parquet")["rate"].sum() == 4
    damagepath("profile", "--designs", designs, "--reads", small_study / "day0.fastq.gz", "--out", "profile")
    damagepath("score", "--model", "profile", "--designs", designs, "--out", "scores")
    assert len(read_table(tmp_path / "scores/scores.parquet")) == 500
    planted().to_csv(tmp_path / "table.csv")
    roles = ("--time", "time", "--event", "status", "--exposure", "X", "--mediators", "M*", "--covariates", "Z*")
    damagepath("mediate", "table.csv", *roles, "--out", "fit")
    assert list(read_table(tmp_path / "fit/pathways.parquet").query("significant")["mediator"]) == ["M1", "M2"]
    assert not list(programs.parent.rglob("*.nbi")), "kernels must be cached outside the install"


def test_a_plain_install_gives_the_real_series_the_tables_of_the_locked_one(programs, validation_data, tmp_path):
    install(programs, ROOT)
    series = validation_data / "dilution-series"
    run = ("run", "--designs", series / "designs.fasta", "--samples", series / "samples.tsv", "--out")
    call(programs / "damagepath", *run, "plain", cwd=tmp_path)
    call(sys.executable, "-m", "damagepath", *run, "locked", cwd=tmp_path)
    assert_same_tables(tmp_path / "locked", tmp_path / "plain", exact=False)
    assert (tmp_path / "plain/report.html").exists()


def test_the_unit_tests_pass_with_the_newest_versions_allowed(programs):
    install(programs, f"{ROOT}[test]")
    whole_workflows = [
        f"--ignore=tests/pipeline/test_{name}.py" for name in ("demo", "workflow", "experiments", "output_folder")
    ]
    call(programs / "python", "-m", "pytest", "-q", "-m", "not slow", *whole_workflows, cwd=ROOT)


@pytest.mark.parametrize("configured_has_it", [True, False])
def test_torch_is_the_cpu_build_from_whichever_index_has_one(tmp_path, configured_has_it):
    version = re.search(r"(?m)^torch==(\S+)$", (ROOT / "requirements.lock").read_text())[1]
    builds = [("configured", version), ("configured" if configured_has_it else "pytorch", f"{version}+cpu")]
    for index, build in builds:
        (folder := tmp_path / index / "torch").mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(folder / f"torch-{build}-py3-none-any.whl", "w") as wheel:
            wheel.writestr("torch.py", f"__version__ = '{build}'")
            wheel.writestr(
                f"torch-{build}.dist-info/METADATA", f"Metadata-Version: 2.1\nName: torch\nVersion: {build}\n"
            )
            wheel.writestr(f"torch-{build}.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            wheel.writestr(f"torch-{build}.dist-info/RECORD", "")
    call(sys.executable, "-m", "venv", tmp_path / "venv", cwd=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url, python = f"http://127.0.0.1:{server.server_port}", tmp_path / "venv/bin/python"
        # No setting of this machine's may lead pip to another index.
        environment = {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": f"{url}/configured", "PIP_NO_CACHE_DIR": "1"}
        command = [python, ROOT / "tools/install_torch.py", "cpu", "--index", f"{url}/pytorch"]
        environment["PIP_DISABLE_PIP_VERSION_CHECK"] = "1"
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        server.shutdown()
    assert result.returncode == 0, result.stderr
    assert ("/pytorch" in result.stdout) != configured_has_it
    assert call(python, "-c", "import torch; print(torch.__version__)", cwd=tmp_path).strip() == f"{version}+cpu"
