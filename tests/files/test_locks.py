"""Locks on file systems that have none, which is played by an `flock` that fails."""

import errno
import fcntl
import logging
import os
import subprocess
import sys
import threading

import pytest

from damagepath.errors import DamagepathError
from damagepath.files import locks
from damagepath.pipeline.folder import OutputFolder

LEASE_SECONDS = 1.0
ON_ANOTHER_NODE = f"""
import errno, fcntl, os, socket, sys
from pathlib import Path
def flock(*_): raise OSError(errno.ENOSYS, "no locks")
fcntl.flock, socket.gethostname = flock, lambda: "another-node"
from damagepath.files import locks
from damagepath.pipeline.folder import OutputFolder
locks.LEASE_SECONDS, path = {LEASE_SECONDS}, Path(sys.argv[1])
"""


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP], ids=errno.errorcode.get)
def without_locks(request, monkeypatch):
    def flock(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setattr(locks, "LEASE_SECONDS", LEASE_SECONDS)


def elsewhere(code, path):
    subprocess.run([sys.executable, "-c", ON_ANOTHER_NODE + code, path], check=True)


def test_a_run_starts_and_a_second_is_refused_with_the_file_named(without_locks, tmp_path):
    first = OutputFolder(tmp_path)
    first.claim()
    with pytest.raises(DamagepathError, match=r"another run is using this folder, and holds .*lock\.lease"):
        OutputFolder(tmp_path).claim()


def test_a_run_that_was_killed_on_another_node_is_waited_out(without_locks, tmp_path, capsys):
    elsewhere("run = OutputFolder(path); run.claim(); os._exit(0)", tmp_path)
    assert "another-node" in (tmp_path / ".damagepath/lock.lease").read_text()
    OutputFolder(tmp_path).claim()
    assert "Another run left" in capsys.readouterr().err


def test_a_run_that_ends_leaves_no_lease(tmp_path):
    elsewhere("OutputFolder(path).claim()", tmp_path)
    assert not list(tmp_path.rglob("*.lease"))


def test_a_job_outwaits_one_that_was_killed_on_another_node(without_locks, tmp_path):
    elsewhere("lock = locks.lock_for(path); lock.acquire(); os._exit(0)", tmp_path / "lock")
    assert (tmp_path / "lock.lease").exists()
    with locks.held(locks.lock_for(tmp_path / "lock"), "compiling"):
        assert "another-node" not in (tmp_path / "lock.lease").read_text()


def test_a_long_wait_names_the_lock(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(locks, "_QUIET_SECONDS", 0)
    fcntl.flock(holder := (tmp_path / "lock").open("w"), fcntl.LOCK_EX)
    threading.Timer(0.5, holder.close).start()
    with caplog.at_level(logging.INFO), locks.held(locks.lock_for(tmp_path / "lock"), "compiling"):
        assert f"is compiling, and holds {tmp_path / 'lock'}" in caplog.text
