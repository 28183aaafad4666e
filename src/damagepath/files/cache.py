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
    for root in (_expanded(chosen) / "damagepath", Path(tempfile.gettempdir()) / f"damagepath-{os.getuid()}"):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError:
            continue
        # Cached code is executed, so a folder of another user's will not do.
        if root.stat().st_uid == os.getuid() and os.access(root, os.W_OK):
            yield root.absolute()


def move_caches_from_unwritable_home() -> None:
    """Snakemake stops, and matplotlib complains, where they cannot write their own caches and settings."""
    for variable, usual, owner in (
        ("XDG_CACHE_HOME", "~/.cache", "snakemake"),
        ("XDG_CONFIG_HOME", "~/.config", "matplotlib"),
    ):
        folder = _expanded(os.environ.get(variable) or usual) / owner
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        try:
            tempfile.TemporaryFile(dir=nearest).close()
        except OSError:
            os.environ[variable] = str(cache_root())


def _expanded(name: str) -> Path:
    try:
        return Path(name).expanduser()
    except RuntimeError:  # a container's user may have no home at all
        return Path(os.devnull)
