"""A server that imports each library once, and forks a worker for each local job.

Most jobs would otherwise spend longer on imports than on their work. Each still has a process of its own. Plain
Snakemake and clusters go without, and give the same tables.
"""

import gc
import json
import os
import resource
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from damagepath.bundle import PACKAGE
from damagepath.files.atomic import write_text
from damagepath.pipeline.digest import dependencies
from damagepath.pipeline.handover import ADDRESS

# As Snakemake sets them for a job. Those of ours with several threads start their own.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def warm_start(local: bool) -> Iterator[dict[str, str]]:
    """What to add to Snakemake's environment. Empty unless jobs are `local`, and forking is safe."""
    with tempfile.TemporaryDirectory(prefix="damagepath-") as private:
        address = f"{private}/jobs"
        if not local or sys.platform != "linux" or len(os.fsencode(address)) > 100:  # a socket's path is limited
            yield {}
            return
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
            listener.bind(address)
            listener.listen(1024)
            server = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                env=os.environ | _ONE_THREAD,
            )
        with server:  # it ends when its input closes, also if this process is killed
            yield {ADDRESS: address}


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as job:
            message, streams, *_ = socket.recv_fds(job, 1 << 16, 2)
            if message and (request := json.loads(message))["python"] == sys.executable:
                _import_all(Path(request["script"]))
                if os.fork() == 0:
                    listener.close()
                    _work(job, streams, request["folder"], request["with_inputs"], Path(request["timing"]))
            elif message:
                job.send(b"declined")
        for stream in streams:
            os.close(stream)
        _reap(os.WNOHANG)
    _reap(0)
    os._exit(0)  # unloading the libraries would take a while, and gain nothing


def _import_all(script: Path) -> None:
    modules = [path.relative_to(PACKAGE.parent) for path in dependencies(script)[1:] if path.suffix == ".py"]
    for name in ("snakemake.iocontainers", *(".".join(path.with_suffix("").parts) for path in modules)):
        with suppress(Exception):  # the job meets the same fault, and reports it
            import_module(name)
    gc.freeze()


def _reap(flags: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, flags)[0]:
            pass


def _work(job: socket.socket, streams: list[int], folder: str, script: str, timing: Path) -> NoReturn:
    def end_with_job() -> None:
        job.recv(1)
        os.kill(os.getpid(), signal.SIGKILL)

    code, began = 1, time.monotonic()
    try:
        gc.enable()
        os.chdir(folder)
        for number, stream in enumerate(streams, start=1):
            os.dup2(stream, number)
        threading.Thread(target=end_with_job, daemon=True).start()
        runpy.run_path(script, run_name="__main__")
        code = 0
        with suppress(OSError):
            _write_timing(timing, time.monotonic() - began)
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


def _write_timing(path: Path, seconds: float) -> None:
    """In Snakemake's columns. Its own benchmark would see only the job that waits."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    cpu = usage.ru_utime + usage.ru_stime
    row = {"s": seconds, "max_rss": usage.ru_maxrss / 1024, "mean_load": 100 * cpu / seconds, "cpu_time": cpu}
    write_text(path, "\t".join(row) + "\n" + "\t".join(f"{value:.2f}" for value in row.values()) + "\n")


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
