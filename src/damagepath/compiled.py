"""The decorator for numba kernels, with a cache that is safe to keep between jobs and releases."""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.event import Event, Listener, install_listener
from numba.extending import intrinsic, register_jitable

logger = logging.getLogger(__name__)
config: Any = numba.config


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, release the GIL, and keep the machine code outside the install."""
    previous = config.CACHE_DIR
    config.CACHE_DIR = _cache_folder(Path(__file__).parent / function.__module__.split(".")[1], previous)
    try:
        dispatcher: Any = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
        if not config.DISABLE_JIT:
            dispatcher.compile = partial(_compile_once, dispatcher.compile, Path(config.CACHE_DIR))
        return dispatcher
    finally:
        config.CACHE_DIR = previous


def _compile_once(load_or_compile: Callable[[Any], Any], folder: Path, signature: Any) -> Any:
    """Jobs take turns, so that one compiles a kernel and the others load it."""
    with _lock(folder), install_listener("numba:compile", _Announcer(folder)):
        return load_or_compile(signature)


@cache
def _lock(folder: Path) -> AbstractContextManager[object]:
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(folder / f"probe-{os.getpid()}"):
            (folder / f"probe-{os.getpid()}").unlink()
    except (OSError, NotImplementedError):  # some network file systems have no locks
        return nullcontext()
    return FileLock(folder / "lock")


class _Announcer(Listener):
    def __init__(self, folder: Path) -> None:
        self._marker = folder / "announced"

    def on_start(self, event: Event) -> None:
        if not self._marker.exists():
            self._marker.touch()
            logger.info("Compiling kernels into %s. This is done once, and takes up to a minute.", self._marker.parent)

    def on_end(self, event: Event) -> None:
        pass


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that only kernels call, and that allocates nothing.

    It is compiled without reference counts, which would take longer than aligning a read.
    """
    return register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function)


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that emits LLVM code. Its callers leave out its first argument."""
    return intrinsic(function)


@cache
def _cache_folder(package: Path, chosen: str) -> str:
    # numba does not notice an edit to a kernel that is called from another file; a digest does.
    sources = [path.read_bytes() for path in sorted(package.rglob("*.py"))]
    digest = hashlib.sha256(b"".join(text for text in sources if b"damagepath.compiled" in text)).hexdigest()[:16]
    usual = Path(chosen or os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser() / "damagepath"
    for root in (usual, Path(tempfile.gettempdir()) / f"damagepath-{os.getuid()}"):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError:
            continue
        # Cached code is executed, so a folder of another user's will not do.
        if root.stat().st_uid == os.getuid() and os.access(root, os.W_OK):
            return str(root / digest)
    return tempfile.mkdtemp(prefix="damagepath-")
