"""The files of a `Results`: those of its folder, and those that it holds in memory."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.files.tables import read_table


class Holding:
    """What is made on request stays in memory, so that the folder remains as its command left it."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._held: dict[str, bytes] = {}

    def hold(self, source: Path, names: Iterable[str]) -> None:
        self._held |= {name: (source / name).read_bytes() for name in names}

    def has(self, name: str) -> bool:
        return name in self._held or (self.folder is not None and (self.folder / name).is_file())

    def read(self, name: str) -> pd.DataFrame:
        if self.folder is not None and name not in self._held:
            return read_table(self.folder / name)
        return pq.ParquetFile(pa.BufferReader(self._held[name])).read(use_threads=False).to_pandas(use_threads=False)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """For reading only."""
        if self.folder is not None and not self._held:
            yield self.folder
        else:
            with self.scratch() as folder:
                yield folder

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A temporary folder with all the files, in which steps may write. They replace a link, and not its target."""
        with tempfile.TemporaryDirectory(prefix="damagepath-") as scratch:
            for name in {*self._held, *self._own()}:
                (path := Path(scratch, name)).parent.mkdir(parents=True, exist_ok=True)
                if name in self._held:
                    path.write_bytes(self._held[name])
                elif self.folder is not None:
                    path.symlink_to(self.folder / name)
            yield Path(scratch)

    def _own(self) -> Iterator[str]:
        if self.folder is None:
            return
        for top in self.folder.iterdir():
            files = [top] if top.is_file() else [] if top.name.startswith(".") else top.rglob("*.*")
            yield from (path.relative_to(self.folder).as_posix() for path in files if path.is_file())
