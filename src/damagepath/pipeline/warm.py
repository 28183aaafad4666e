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
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from threadpoolctl import threadpool_limits

from damagepath.bundle import PACKAGE, ROOT
from damagepath.pipeline.digest import dependencies
from damagepath.pipeline.handover import ACCEPTED, ADDRESS, Request
from damagepath.pipeline.internals import shell_safe_interpreter

# Libraries read these as they load. A worker whose job has more threads raises the limit.
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# So do they read these, which a worker cannot undo. A job that has other values runs by itself.
_READ_AT_START = ("PYTHON", "LD_", "NUMBA_", "MPL", "XDG_")
# What Snakemake and the jobs both import.
_SHARED = (
    "snakemake.io",
    "snakemake.iocontainers",
    "snakemake.logging",
    "pandas",
    "jinja2",
    "damagepath.pipeline.plan",
)
_LONGEST_REQUEST = 1 << 20


def run_snakemake() -> None:
    """As `python -m snakemake`, with this process's arguments."""
    os.environ.update(dict.fromkeys(_THREADS, "1"))
    gc.disable()  # imports leave little garbage, and looking for it takes a quarter of their time
    _preload(_SHARED)
    with ExitStack() as stack:
        if sys.platform == "linux":
            with suppress(OSError):  # without a server, jobs only take longer
                stack.enter_context(_server())
        _preload(["snakemake.cli"])
        gc.freeze()
        gc.enable()
        runpy.run_module("snakemake", run_name="__main__")


def _preload(modules: Iterable[str]) -> None:
    for name in modules:
        with suppress(Exception):  # whatever needs the module meets the same fault, and reports it
            import_module(name)


@contextmanager
def _server() -> Iterator[None]:
    """Puts its address into the environment."""
    with tempfile.TemporaryDirectory(prefix="damagepath-") as private:
        address = f"{private}/jobs"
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
    """A job whose connection is closed without an answer runs by itself."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    at_start = _start_up_variables(os.environ)
    while ended not in select.select([listener.fileno(), ended], [], [])[0]:
        streams: list[int] = []
        with suppress(Exception), listener.accept()[0] as job:
            message, streams, *_ = socket.recv_fds(job, _LONGEST_REQUEST, 2)
            request = Request.decode(message)
            if (script := _our_script(request.command)) and _start_up_variables(request.environment) == at_start:
                _import_all(script)
                if os.fork() == 0:
                    listener.close()
                    _work(job, streams, request)
        for stream in streams:
            os.close(stream)
        _reap(os.WNOHANG)
    _reap(0)


def _start_up_variables(environment: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in environment.items() if name.startswith(_READ_AT_START)}


def _our_script(command: list[str]) -> Path | None:
    """Snakemake runs a copy that holds the job's inputs, with a random word before the script's name."""
    if len(command) != 2 or command[0] != shell_safe_interpreter():
        return None
    script = ROOT / "scripts" / Path(command[1]).name.partition(".")[2]
    return script if script.is_file() else None


@cache
def _import_modules(script: Path) -> None:
    modules = [path.relative_to(PACKAGE.parent) for path in dependencies(script)[1:] if path.suffix == ".py"]
    _preload(".".join(path.with_suffix("").parts) for path in modules)


def _import_all(script: Path) -> None:
    _import_modules(script)
    if "damagepath.compiled" in sys.modules:
        from damagepath.compiled import load_kernels  # numba is slow to import, and most jobs do without

        load_kernels()
    gc.freeze()


def _reap(flags: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, flags)[0]:
            pass


def _become(request: Request, streams: list[int]) -> None:
    """Take on what a process that the job had started would have."""
    os.chdir(request.folder)
    os.environ.clear()
    os.environ.update(request.environment)
    tempfile.tempdir = None
    if (threads := int(os.environ.get(_THREADS[0], 1))) > 1:
        threadpool_limits(threads)
    for number, stream in enumerate(streams, start=1):
        os.dup2(stream, number)
    gc.enable()


def _work(job: socket.socket, streams: list[int], request: Request) -> NoReturn:
    def end_with_job() -> None:
        job.recv(1)
        os.kill(os.getpid(), signal.SIGKILL)

    code = 1
    try:
        _become(request, streams)
        threading.Thread(target=end_with_job, daemon=True).start()
        job.send(ACCEPTED)
    except BaseException:
        os._exit(code)
    try:
        runpy.run_path(request.command[1], run_name="__main__")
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
    run_snakemake()
