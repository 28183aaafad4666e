"""The decorator for numba kernels, with a cache that is safe to keep between jobs and releases."""

import hashlib
import logging
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from numba.core.event import Event, Listener, install_listener
from numba.extending import intrinsic, register_jitable

from damagepath.files.atomic import atomic_path
from damagepath.files.cache import cache_root
from damagepath.files.locks import held, lock_for

logger = logging.getLogger(__name__)
config: Any = numba.config
_LOADED_AT = time.time()
# One for each file, since a kernel compiles those that it calls while it holds the lock.
_lock = cache(lock_for)
# numba's own way to load or compile each kernel, by the kernel's name in its cache folder.
_KERNELS: dict[Path, Callable[[Any], Any]] = {}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, release the GIL, and keep the machine code outside the install."""
    previous = config.CACHE_DIR
    config.CACHE_DIR = _cache_folder(Path(__file__).parent / function.__module__.split(".")[1])
    try:
        dispatcher: Any = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
        if not config.DISABLE_JIT:
            name = Path(config.CACHE_DIR, f"{function.__module__}.{function.__name__}")
            _KERNELS[name], dispatcher.compile = dispatcher.compile, partial(_compile_once, name)
        return dispatcher
    finally:
        config.CACHE_DIR = previous


def load_kernels() -> None:
    """Those that earlier jobs have compiled. A process that forks workers can do this once for them all."""
    _start_compiler()
    for folder in {name.parent for name in _KERNELS}:
        for note in folder.glob("*.signature"):
            if (name := note.with_name(note.name.partition("-")[0])) in _KERNELS:
                _load(name, note)


@cache
def _start_compiler() -> None:
    """A process's first kernel waits almost half a second for this."""
    numba.njit(lambda: None)()


@cache
def _load(name: Path, note: Path) -> None:
    """What has gone from the cache, or was made for another processor, is left to the job that needs it."""
    with suppress(Exception), install_listener("numba:compile", _Refuser()):
        _KERNELS[name](pickle.loads(note.read_bytes()))


def _compile_once(name: Path, signature: Any) -> Any:
    """Jobs take turns, so that one compiles a kernel and the others load it. A note of its types lets them load it."""
    folder = name.parent
    with held(_lock(folder / "lock"), "compiling kernels"), install_listener("numba:compile", _Announcer(folder)):
        compiled = _KERNELS[name](signature)
    note = Path(f"{name}-{hashlib.sha256(str(signature).encode()).hexdigest()[:16]}.signature")
    if not note.exists():
        with suppress(OSError), atomic_path(note) as temporary:
            temporary.write_bytes(pickle.dumps(signature))
    return compiled


class _Refuser(Listener):
    def on_start(self, event: Event) -> None:
        raise LookupError("The kernel is not in the cache.")

    def on_end(self, event: Event) -> None:
        pass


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
