"""Snakemake, beside a server that imports each library once and forks a worker for each local job.

Most jobs would otherwise spend longer on imports than on their work. Each still has a process of its own. Plain
Snakemake and clusters go without, and give the same tables.
"""

import gc
import os
import runpy
import select
import signal
import socket
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from damagepath.bundle import PACKAGE, ROOT
from damagepath.pipeline.digest import dependencies
from damagepath.pipeline.handover import ADDRESS, DECLINED

# As Snakemake sets them for a job. Those of ours with several threads start their own.
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# What Snakemake and the jobs both import.
_SHARED = (
    "snakemake.io",
    "snakemake.iocontainers",
    "snakemake.logging",
    "pandas",
    "jinja2",
    "damagepath.pipeline.plan",
)
_LONGEST_SOCKET_PATH = 100


def run_snakemake(arguments: list[str]) -> None:
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
    gc.disable()  # imports leave little garbage, and looking for it takes a quarter of their time
    for name in _SHARED:
        import_module(name)
    with _server():
        snakemake = import_module("snakemake.cli")
        gc.freeze()
        gc.enable()
        snakemake.main(arguments)


@contextmanager
def _server() -> Iterator[None]:
    """Puts its address into the environment, if forking is safe here."""
    with tempfile.TemporaryDirectory(prefix="damagepath-") as private:
        address = f"{private}/jobs"
        if sys.platform != "linux" or len(os.fsencode(address)) > _LONGEST_SOCKET_PATH:
            yield
            return
        # The server ends when this pipe closes, also if Snakemake is killed.
        ended, running = os.pipe()
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
            listener.bind(address)
            listener.listen(1024)
            if (server := os.fork()) == 0:
                try:
                    os.close(running)
                    _serve(listener, ended)
                finally:
                    os._exit(0)
        os.environ[ADDRESS] = address
        try:
            yield
        finally:
            os.close(running)
            os.waitpid(server, 0)


def _serve(listener: socket.socket, ended: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while ended not in select.select([listener.fileno(), ended], [], [])[0]:
        with listener.accept()[0] as job:
            request, streams, *_ = socket.recv_fds(job, 1 << 16, 2)
            folder, *command = map(os.fsdecode, request.split(b"\0"))
            if script := _our_script(command):
                _import_all(script)
                if os.fork() == 0:
                    listener.close()
                    _work(job, streams, folder, command[1])
            elif request:
                job.send(DECLINED)
        for stream in streams:
            os.close(stream)
        _reap(os.WNOHANG)
    _reap(0)


def _our_script(command: list[str]) -> Path | None:
    """Snakemake runs a copy that holds the job's inputs, with a random word before the script's name."""
    if len(command) != 2 or command[0] != sys.executable:
        return None
    script = ROOT / "scripts" / Path(command[1]).name.partition(".")[2]
    return script if script.is_file() else None


def _import_all(script: Path) -> None:
    modules = [path.relative_to(PACKAGE.parent) for path in dependencies(script)[1:] if path.suffix == ".py"]
    for path in modules:
        with suppress(Exception):  # the job meets the same fault, and reports it
            import_module(".".join(path.with_suffix("").parts))
    if "damagepath.compiled" in sys.modules:
        from damagepath.compiled import start_compiler  # numba is slow to import, and most jobs do without

        with suppress(Exception):
            start_compiler()
    gc.freeze()


def _reap(flags: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, flags)[0]:
            pass


def _work(job: socket.socket, streams: list[int], folder: str, script: str) -> NoReturn:
    def end_with_job() -> None:
        job.recv(1)
        os.kill(os.getpid(), signal.SIGKILL)

    code = 1
    try:
        gc.enable()
        os.chdir(folder)
        for number, stream in enumerate(streams, start=1):
            os.dup2(stream, number)
        threading.Thread(target=end_with_job, daemon=True).start()
        runpy.run_path(script, run_name="__main__")
        code = 0
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else 1
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            job.send(str(code).encode())
        os._exit(code)


if __name__ == "__main__":
    run_snakemake(sys.argv[1:])
