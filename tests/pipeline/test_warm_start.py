"""The launcher, on a Snakefile of its own. `test_workflow` and `test_faults` run it on ours."""

import os
import subprocess
import sys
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
