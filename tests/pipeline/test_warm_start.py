"""The launcher, on a Snakefile of its own. `test_workflow` and `test_faults` run it on ours."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from damagepath.pipeline import handover

OWN_WORK = [sys.executable, handover.__file__, sys.executable, "-c", "print('its own'); exit(3)"]


def test_a_job_that_finds_no_server_runs_by_itself(tmp_path):
    environment = os.environ | {handover.ADDRESS: str(tmp_path / "on another node")}
    result = subprocess.run(OWN_WORK, env=environment, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (3, "its own\n")


def test_the_server_declines_what_is_not_our_script_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"""import os, pathlib, subprocess
result = subprocess.run({OWN_WORK!r}, capture_output=True, text=True)
address = os.environ[{handover.ADDRESS!r}]
pathlib.Path("said").write_text(f"{{address}}\\n{{os.path.exists(address)}} {{result.returncode}} {{result.stdout}}")
rule all:
    input: "said"
"""
    )
    launcher = [sys.executable, "-m", "damagepath.pipeline.warm", "--cores", "1"]
    subprocess.run(launcher, cwd=tmp_path, check=True, timeout=120)
    address, outcome = (tmp_path / "said").read_text().splitlines()
    assert outcome == "True 3 its own" and not Path(address).exists()


PROBE = """import json, os, sys, tempfile, threadpoolctl, numpy
seen = {"warm": "jinja2" in sys.modules, "tmpdir": tempfile.gettempdir(), "omp": os.environ["OMP_NUM_THREADS"]}
seen["blas"] = max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
json.dump(seen, open(snakemake.output[0], "w"))
"""


def probe(folder, preamble=""):
    """What a job sees whose script has the name of one of ours."""
    (folder / "split.py").write_text(PROBE)
    (folder / "scratch").mkdir()
    (folder / "Snakefile").write_text(
        f"""import os, sys
from damagepath.pipeline import handover, internals
internals.use_shell_safe_interpreter()
shell.prefix("{{sys.executable:q}} -IS {{handover.__file__:q}}")
{preamble}
rule all:
    output: "seen.json"
    threads: 2
    resources: tmpdir={str(folder / "scratch")!r}
    script: "split.py"
"""
    )
    subprocess.run([sys.executable, "-m", "damagepath.pipeline.warm", "-c", "2"], cwd=folder, check=True, timeout=120)
    return json.loads((folder / "seen.json").read_text())


def test_a_worker_has_its_jobs_temporary_folder_and_threads(tmp_path):
    assert probe(tmp_path) == {"warm": True, "tmpdir": str(tmp_path / "scratch"), "omp": "2", "blas": 2}


def test_a_job_that_would_start_python_differently_runs_by_itself(tmp_path):
    assert not probe(tmp_path, 'os.environ["PYTHONHASHSEED"] = "17"')["warm"]


def test_a_job_runs_by_itself_if_the_server_fails_before_taking_it(tmp_path):
    with tempfile.TemporaryDirectory() as short, socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as server:
        server.bind(f"{short}/jobs")
        server.listen()
        threading.Thread(target=lambda: server.accept()[0].close(), daemon=True).start()
        environment = os.environ | {handover.ADDRESS: f"{short}/jobs"}
        result = subprocess.run(OWN_WORK, env=environment, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stdout) == (3, "its own\n")
