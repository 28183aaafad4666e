"""The decorator for numba kernels, with a cache that is safe to keep between jobs and releases."""

import hashlib
import logging
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.core.event import Event, Listener, install_listener
from numba.extending import intrinsic, register_jitable

from damagepath.files.cache import cache_root
from damagepath.files.locks import held, lock_for

logger = logging.getLogger(__name__)
config: Any = numba.config
_LOADED_AT = time.time()
# One for each file, since a kernel compiles those that it calls while it holds the lock.
_lock = cache(lock_for)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, release the GIL, and keep the machine code outside the install."""
    previous = config.CACHE_DIR
    config.CACHE_DIR = _cache_folder(Path(__file__).parent / function.__module__.split(".")[1])
    try:
        dispatcher: Any = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
        if not config.DISABLE_JIT:
            dispatcher.compile = partial(_compile_once, dispatcher.compile, Path(config.CACHE_DIR))
        return dispatcher
    finally:
        config.CACHE_DIR = previous


@cache
def start_compiler() -> None:
    """A process's first kernel waits almost half a second for this. One that forks workers can do it for them all."""
    numba.njit(lambda: None)()


def _compile_once(load_or_compile: Callable[[Any], Any], folder: Path, signature: Any) -> Any:
    """Jobs take turns, so that one compiles a kernel and the others load it."""
    with held(_lock(folder / "lock"), "compiling kernels"), install_listener("numba:compile", _Announcer(folder)):
        return load_or_compile(signature)


class _Announcer(Listener):
    """Jobs that run side by side say it once between them. A later one that needs further kernels says it again."""

    def __init__(self, folder: Path) -> None:
        self._marker = folder / "announced"

    def on_start(self, event: Event) -> None:
        if not self._marker.exists() or self._marker.stat().st_mtime < _LOADED_AT:
            self._marker.touch()
            logger.info("Compiling kernels into %s. Each is compiled once, in up to a minute.", self._marker.parent)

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
def _cache_folder(package: Path) -> str:
    # numba does not notice an edit to a kernel that is called from another file; a digest does.
    sources = [path.read_bytes() for path in sorted(package.rglob("*.py"))]
    digest = hashlib.sha256(b"".join(text for text in sources if b"damagepath.compiled" in text)).hexdigest()[:16]
    return str(cache_root() / digest)
