"""The folder for what is made once and kept between runs: compiled kernels, and fonts."""

import os
import tempfile
from functools import cache
from pathlib import Path


@cache
def cache_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    for root in (Path(chosen).expanduser() / "damagepath", Path(tempfile.gettempdir()) / f"damagepath-{os.getuid()}"):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError:
            continue
        # Cached code is executed, so a folder of another user's will not do.
        if root.stat().st_uid == os.getuid() and os.access(root, os.W_OK):
            return root
    return Path(tempfile.mkdtemp(prefix="damagepath-"))
