"""The decorator for numba kernels, with a cache that is safe to keep between jobs and releases."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.extending import intrinsic, register_jitable

config: Any = numba.config


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, release the GIL, and keep the machine code outside the install."""
    previous = config.CACHE_DIR
    config.CACHE_DIR = _cache_folder(Path(__file__).parent / function.__module__.split(".")[1], previous)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        config.CACHE_DIR = previous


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
