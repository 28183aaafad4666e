"""The folder for what is made once and kept between runs: compiled kernels, fonts and launchers."""

import os
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path


@cache
def cache_root() -> Path:
    return next(private_folders(), None) or Path(tempfile.mkdtemp(prefix="damagepath-"))


def private_folders() -> Iterator[Path]:
    """Those that can serve, with the best first."""
    chosen = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    for root in (Path(chosen).expanduser() / "damagepath", Path(tempfile.gettempdir()) / f"damagepath-{os.getuid()}"):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError:
            continue
        # Cached code is executed, so a folder of another user's will not do.
        if root.stat().st_uid == os.getuid() and os.access(root, os.W_OK):
            yield root.absolute()
