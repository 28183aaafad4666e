"""An output folder's record of the files that we wrote in it. Only those may be replaced or removed.

Each entry is an empty file, named by a digest of a path and its content. So jobs on several hosts need no lock, a
copy of the folder is recognised, and a file that its user has changed is no longer ours.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from damagepath.files.checksums import fingerprint

STATE = ".damagepath"
# Exists while the folder holds a whole run, and says which.
FINISHED = f"{STATE}/finished"
# These grow while a job runs, so they go by their paths alone.
_BY_PATH = ("logs/", "benchmarks/")
_RECORDING: ContextVar["Record | None"] = ContextVar("recording", default=None)


class Record:
    def __init__(self, folder: Path, name: str = "written") -> None:
        self.folder = folder.absolute()
        self.entries = self.folder / STATE / name

    def add(self, name: str, content: Path) -> None:
        """`content` is the file that has the name, or is about to take it."""
        self._entry(name, content).touch()

    def has(self, name: str) -> bool:
        path = self.folder / name
        return (path.is_symlink() or path.is_file()) and self._entry(name, path).exists()

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Within the block, every file that is written into the folder through `atomic_path` is added."""
        token = _RECORDING.set(self)
        try:
            yield
        finally:
            _RECORDING.reset(token)

    def _entry(self, name: str, content: Path) -> Path:
        if content.is_symlink():
            identity = str(content.readlink())
        else:
            identity = "" if name.startswith(_BY_PATH) else fingerprint(content)
        return self.entries / hashlib.sha256(os.fsencode(f"{name}\0{identity}")).hexdigest()[:32]


def note_written(path: Path, content: Path) -> None:
    record, path = _RECORDING.get(), path.absolute()
    if record and path.is_relative_to(record.folder) and record.entries.is_dir():
        record.add(path.relative_to(record.folder).as_posix(), content)
