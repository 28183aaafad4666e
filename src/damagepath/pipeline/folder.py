"""The output folder, which one run uses at a time."""

import atexit
import os
import sys
from pathlib import Path

from damagepath.errors import DamagepathError
from damagepath.files.atomic import remove_leftovers, write_text
from damagepath.files.locks import acquire_if_free, lock_for
from damagepath.pipeline.job import PREFIX, first_failure

STATE = ".damagepath"


class OutputFolder:
    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._origin = self.path / STATE / "working-folder"
        self._claimed_at = float("inf")

    def claim(self) -> None:
        """Lock the folder. Unlike Snakemake's own lock, this one ends with the process, however that ends."""
        self._lock = lock_for(self.path / STATE / "lock")
        if not acquire_if_free(self._lock, _say):
            raise DamagepathError(
                f"{self.path.absolute()}: another run is using this folder, and holds {self._lock.lock_file}. Wait "
                "for it, or choose another folder."
            )
        atexit.register(self._lock.release)
        remove_leftovers(self.path)
        write_text(self._origin, os.path.relpath(Path.cwd(), self.path.resolve()))
        # The file system's clock, which on a cluster need not be this host's.
        self._claimed_at = self._origin.stat().st_mtime

    def warn_if_made_elsewhere(self) -> None:
        """Snakemake keeps the settings behind each output in the working folder, not with the output."""
        if self._origin.exists() and (origin := (self.path / self._origin.read_text()).resolve()) != Path.cwd():
            _say(
                f"{self.path.absolute()} was made with {origin} as the working folder, so changed settings "
                "may go unnoticed here. Run it the same way as before, or add --forceall once."
            )

    def show_failure(self) -> None:
        if cause := first_failure(self.path / "logs", self._claimed_at):
            print(cause, file=sys.stderr)


def _say(text: str) -> None:
    print(f"{PREFIX}{text}", file=sys.stderr)
