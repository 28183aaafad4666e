"""Killed runs and a full disk."""

import os
import resource
import signal
import subprocess
import sys
import time

import pytest

from damagepath.files.checksums import file_checksum
from tests.helpers import assert_same_tables, damagepath

pytestmark = pytest.mark.slow
STAGES = ("designs", "subsample", "align", "split", "spectrum", "outcome", "fit", "pathway_figures", "write_report")


def arguments(study, out, cores=2):
    return ["run", "--config", str(study / "config.yaml"), "--out", str(out), "--cores", str(cores)]


@pytest.fixture(scope="module")
def finish(small_study, tmp_path_factory):
    """Resume a disturbed run, and hold it against an undisturbed one on another core count."""
    inputs = {path: (path.stat().st_mtime, file_checksum(path, "md5")) for path in small_study.iterdir()}
    undisturbed = tmp_path_factory.mktemp("undisturbed")
    assert damagepath(*arguments(small_study, undisturbed, cores=1)).returncode == 0

    def check(out):
        result = damagepath(*arguments(small_study, out))
        assert result.returncode == 0, result.stderr
        assert_same_tables(undisturbed, out)
        assert (out / "report.html").exists() and not list(out.rglob(".partial-*"))
        assert inputs == {path: (path.stat().st_mtime, file_checksum(path, "md5")) for path in small_study.iterdir()}

    return check


def has_begun(out, stage):
    return any(out.glob(f"logs/{stage}.log")) or any(out.glob(f"logs/{stage}/*.log"))


def test_a_run_killed_in_each_stage_ends_with_the_same_tables(small_study, tmp_path, finish):
    kills = 0
    while waiting := [stage for stage in STAGES if not has_begun(tmp_path, stage)]:
        command = [sys.executable, "-m", "damagepath", *arguments(small_study, tmp_path, cores=1)]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True) as process:
            while not any(has_begun(tmp_path, stage) for stage in waiting):
                assert process.poll() is None
                time.sleep(0.005)
            os.killpg(process.pid, signal.SIGKILL)
        kills += 1
    assert kills == len(STAGES)
    finish(tmp_path)


def test_a_full_disk_is_named_and_the_run_resumes(small_study, tmp_path, finish):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))

    result = damagepath(*arguments(small_study, tmp_path), preexec_fn=limit_file_size)
    assert result.returncode == 1 and "Free some space" in result.stderr and "Traceback" not in result.stderr
    assert not list(tmp_path.glob("reads/*"))
    finish(tmp_path)
