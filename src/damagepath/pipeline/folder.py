"""The output folder, which one run uses at a time."""

import os
import sys
from pathlib import Path

from filelock import FileLock, Timeout

from damagepath.errors import DamagepathError
from damagepath.files.atomic import remove_leftovers, write_text
from damagepath.pipeline.job import PREFIX, first_failure

STATE = ".damagepath"


class OutputFolder:
    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._lock = FileLock(self.path / STATE / "lock", timeout=0, thread_local=False)
        self._origin = self.path / STATE / "working-folder"
        self._claimed_at = float("inf")

    def claim(self) -> None:
        """Lock the folder. Unlike Snakemake's own lock, this one ends with the process, however that ends."""
        self._origin.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire()
        except Timeout:
            raise DamagepathError(
                f"{self.path.absolute()}: another run is using this folder. Wait for it, or choose another."
            ) from None
        remove_leftovers(self.path)
        write_text(self._origin, os.path.relpath(Path.cwd(), self.path.resolve()))
        # The file system's clock, which on a cluster need not be this host's.
        self._claimed_at = self._origin.stat().st_mtime

    def warn_if_made_elsewhere(self) -> None:
        """Snakemake keeps the settings behind each output in the working folder, not with the output."""
        if self._origin.exists() and (origin := (self.path / self._origin.read_text()).resolve()) != Path.cwd():
            print(
                f"{PREFIX}{self.path.absolute()} was made with {origin} as the working folder, so changed settings "
                "may go unnoticed here. Run it the same way as before, or add --forceall once.",
                file=sys.stderr,
            )

    def show_failure(self) -> None:
        if cause := first_failure(self.path / "logs", self._claimed_at):
            print(cause, file=sys.stderr)
