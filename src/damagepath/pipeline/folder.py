"""The output folder. One command uses it at a time, and replaces or removes only what we wrote there."""

import atexit
import hashlib
import logging
import os
import sys
import uuid
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from damagepath.errors import DamagepathError, UsageError, listed
from damagepath.files.atomic import remove_leftovers, write_text
from damagepath.files.locks import acquire_if_free, lock_for
from damagepath.files.record import FINISHED, STATE, Record
from damagepath.outputs import COMMANDS, RETIRED, RUN_STEPS, STEPS, all_of, existing, table_path
from damagepath.pipeline.earlier import looks_ours
from damagepath.pipeline.job import PREFIX, first_failure

logger = logging.getLogger(__name__)
_OF_NO_STEP = [*(name for files in COMMANDS.values() for name in files.values()), *RETIRED]


class OutputFolder:
    """Names are paths within the folder. `inputs` are the files that the command reads."""

    def __init__(self, path: str | Path, inputs: Iterable[str | Path] = ()) -> None:
        self.path = Path(path)
        self._record = Record(self.path)
        self._inputs = {_identity(Path(name)) for name in inputs} - {None}
        self._claimed_at = float("inf")
        self._cleared: set[str] = set()

    def check(self, names: Iterable[str]) -> None:
        """Stop if writing these would replace an input, or a file that we did not write."""
        unchecked = [name for name in dict.fromkeys(names) if name not in self._cleared]
        there = [name for name in unchecked if os.path.lexists(self.path / name) and not self._is_empty_log(name)]
        inputs = [name for name in there if self._is_input(name)]
        foreign = [name for name in there if name not in inputs and not self._is_ours(name)]
        causes = [f"the input {name}" for name in inputs]
        causes += [f"{listed(foreign, 20)}, which damagepath did not write, or which changed since"] * bool(foreign)
        if causes:
            raise UsageError(
                f"{self.path.absolute()}: the results would overwrite {' and '.join(causes)}. Nothing was "
                "changed. Choose another output folder, or move these files."
            )
        self._cleared.update(unchecked)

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
        # The file system's clock, which on a cluster need not be this host's.
        write_text(clock := self.path / STATE / "claimed", "")
        self._claimed_at = clock.stat().st_mtime

    @contextmanager
    def replacing(self, command: str) -> Iterator[None]:
        """For `score` and `mediate`, whose block writes all their results anew."""
        with self.writing():
            self._remove(list(COMMANDS[command].values()))
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """For work in this process."""
        self.claim()
        try:
            self.start_record()
            with self._record.recording():
                yield
        finally:
            self._lock.release()
            atexit.unregister(self._lock.release)

    def begin_without_snakemake(self) -> None:
        """Its notes will no longer describe the tables, so its next run here does all the work again."""
        (self.path / FINISHED).unlink(missing_ok=True)
        write_text(self.path / STATE / f"begun-{len(list((self.path / STATE).glob('begun-*'))):04}-python", "")

    def holds_a_run(self) -> bool:
        return self._is_ours(table_path("designs"))

    def start_record(self) -> None:
        """It begins with the files of an earlier release, and appears whole or not at all."""
        if self._record.entries.is_dir():
            return
        draft = Record(self.path, f"written-{uuid.uuid4().hex}")
        draft.entries.mkdir(parents=True)
        for name in existing(self.path, [*(name for step in STEPS for name in all_of(step)), *_OF_NO_STEP]):
            if looks_ours(self.path, name):
                draft.add(name, self.path / name)
        draft.entries.rename(self._record.entries)

    def beginning(self, request: Callable[[], str]) -> str:
        """The name of a file that every job depends on. A new name therefore redoes all the work.

        Snakemake keeps the settings behind each output in its working folder. Without those it would take any
        output for current, so the work is kept only if the folder has finished this very `request`.
        """
        names = sorted(path.name for path in (self.path / STATE).glob("begun-*"))
        finished = self.path / FINISHED
        if names and (self._witness(names[-1]).exists() or (finished.exists() and finished.read_text() == request())):
            return f"{STATE}/{names[-1]}"
        return f"{STATE}/begun-{len(names):04}-{_digest(request(), str(Path.cwd()))}"

    def begin(self, marker: Path) -> None:
        self.start_record()
        write_text(self._witness(marker.name), "")
        write_text(marker, "")

    def finish(self, wanted: Iterable[str], request: str) -> None:
        """Remove the results that a fresh run would not have made, since they would pass for this run's."""
        kept = set(wanted)
        if removed := sum(self._remove(patterns, kept) for patterns in (*map(all_of, RUN_STEPS), _OF_NO_STEP)):
            logger.info("Removed %s earlier results that do not belong to this run.", f"{removed:,}")
        write_text(self.path / FINISHED, request)

    def show_failure(self) -> None:
        if cause := first_failure(self.path / "logs", self._claimed_at):
            print(cause, file=sys.stderr)

    def _remove(self, patterns: list[str], kept: Container[str] = ()) -> int:
        """Remove our files of one step, and its folders if they are then empty."""
        outdated = (name for name in dict.fromkeys(existing(self.path, patterns)) if name not in kept)
        removable = [name for name in outdated if self._record.has(name) and not self._is_input(name)]
        for name in removable:
            (self.path / name).unlink()
        # The patterns name a folder whose last file the user has deleted.
        for name in (*removable, *patterns) if removable else ():
            for parent in Path(name).parents[:-1]:
                with suppress(OSError):  # it has other files
                    (self.path / parent).rmdir()
        return len(removable)

    def _witness(self, beginning: str) -> Path:
        """It lies beside Snakemake's notes, and shows that they cover the folder since that beginning."""
        return Path(".snakemake", "damagepath", _digest(str(self.path), beginning))

    def _is_ours(self, name: str) -> bool:
        return self._record.has(name) if self._record.entries.is_dir() else looks_ours(self.path, name)

    def _is_input(self, name: str) -> bool:
        return _identity(self.path / name) in self._inputs

    def _is_empty_log(self, name: str) -> bool:
        """Snakemake leaves one for a job that could not start."""
        return name.startswith("logs/") and (self.path / name).is_file() and not (self.path / name).stat().st_size


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every spelling of a path, and through links."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _digest(*texts: str) -> str:
    return hashlib.sha256(os.fsencode("\0".join(texts))).hexdigest()[:16]


def _say(text: str) -> None:
    print(f"{PREFIX}{text}", file=sys.stderr)
