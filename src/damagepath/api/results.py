"""`damagepath.Results` and `damagepath.load`."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from damagepath.api.holding import Holding
from damagepath.errors import DamagepathError, UsageError, listed, suggestion
from damagepath.files.atomic import write_text
from damagepath.files.record import Record
from damagepath.files.tables import read_table
from damagepath.files.yamlfiles import load_yaml
from damagepath.mode import OF_FORECAST, OF_RECOVERY
from damagepath.outputs import COMMANDS, STEPS, table_kinds, table_path
from damagepath.pipeline.config import checked, merged, resolve
from damagepath.stored import Stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from damagepath.api.views import View
    from damagepath.report.text.answers import FirstScreen
    from damagepath.scoring.candidates import Designs

_SETTINGS = STEPS["write_report"]["settings"]
_RECOVERED = {
    "consensus",
    "thinned",
    *OF_RECOVERY,
    *(table_path(kind).removesuffix(".parquet") for kind in OF_RECOVERY),
}
_FORECAST = {*OF_FORECAST, *(table_path(kind).removesuffix(".parquet") for kind in OF_FORECAST)}


class Results:
    """The tables, answers, figures and report of an output folder. `profile`, `run` and `load` return one.

    Printed, or shown in a notebook, it gives the first screen of its report.
    """

    def __init__(self, folder: Path, in_memory: bool = False) -> None:
        self._paths, self._files = _find_tables(folder), Holding(None if in_memory else folder.absolute())
        self._has_forecast = "forecast" in self._paths
        if in_memory:
            names = [name for paths in self._paths.values() for name in paths.values()]
            self._files.hold(folder, [*names, _SETTINGS])

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes. docs/tables.md describes their columns."""
        return sorted(self._paths)

    def table(self, name: str, library: str | None = None) -> pd.DataFrame:
        """A table by its name, such as "oligos", or by its path in the folder, such as "profile/evenness".

        With `library`, only that library's rows are given. Where each library has a table of its own, they come
        together under a column `library`.
        """
        if name.removesuffix(".parquet") in _RECOVERED:
            self._recover_once()
        elif name.removesuffix(".parquet") in _FORECAST:
            self._forecast_once()
        by_path = {path.removesuffix(".parquet"): path for paths in self._paths.values() for path in paths.values()}
        if name not in self._paths and name.removesuffix(".parquet") not in by_path:
            raise UsageError(f"These results have no table '{name}'. {suggestion(name, self.tables)}")
        paths = self._paths.get(name) or {"": by_path[name.removesuffix(".parquet")]}
        if "" in paths or len(paths) == 1:
            table = self._files.read(next(iter(paths.values())))
            known = table["library"] if "library" in table else pd.Series(next(iter(paths)), table.index)
            if library is None or library in paths:
                return table
            _check_library(library, known.unique().tolist())
            return table[known == library].reset_index(drop=True)
        if library is not None:
            _check_library(library, list(paths))
            return self._files.read(paths[library])
        return pd.concat((self._files.read(path).assign(library=own) for own, path in paths.items()), ignore_index=True)

    @property
    def answers(self) -> dict[str, str]:
        """Each question of the first screen, with its answer."""
        return {answer.question: answer.text for answer in self._screen.answers}

    def recovery(
        self, needed: float | None = None, corrects: int | None = None, file: str | None = None
    ) -> pd.DataFrame:
        """Whether each file can be read from each library: the table "recovery/libraries".

        What is left out stays as it was set. Later answers, tables and reports of this object follow these values; the
        folder is not changed.

        Args:
            needed: the designs of each file that the outer code needs, as a count or a share.
            corrects: the edits that the inner code mends in each design.
            file: the column of the design sheet that names each design's file.
        """
        from damagepath.steps.on_request import recover  # its kernels are slow to import

        if "accounting" not in self._paths or not self._files.has(_SETTINGS):
            raise UsageError("Recovery needs the results of `profile` or `run`, and these are of neither.")
        given = {"needed": needed, "corrects": corrects, "file": file}
        changes = checked({"recovery": {name: value for name, value in given.items() if value is not None}}, "recovery")
        with self._files.scratch() as folder:
            config = resolve(merged(load_yaml(folder / _SETTINGS), changes))
            Stored(folder).write_settings(config)
            self._files.hold(folder, [*recover(Stored(folder), config), _SETTINGS])
            self._paths = _find_tables(folder)
        vars(self).pop("_opening", None)
        self._has_forecast = False
        return self.table("recovery_libraries")

    def simulate(
        self,
        depth: float,
        molecules: float | None = None,
        designs: "Designs | None" = None,
        *,
        library: str | None = None,
        seed: int = 1,
    ) -> pd.DataFrame:
        """Reads like the library's own, as `damagepath simulate` writes them: a row for each, with its `oligo`,
        `molecule`, `sequence` and `quality`. What they rest on is in `attrs["notes"]`.

        Args:
            depth: the mean reads per design.
            molecules: the effective molecules per design; by default the library's own.
            designs: other designs to read, as `Scorer.score` takes them.
            library: the library to learn from; by default the baseline that has the most molecules.
            seed: the same one gives the same reads.
        """
        from damagepath.forecast.reads import Request, simulation_of

        request = Request(depth, molecules, seed)
        with self._files.on_disk() as folder:
            simulation = simulation_of(folder, library, designs, request)
        reads = pd.concat((batch.to_pandas() for batch in simulation.batches()), ignore_index=True)
        for warning in simulation.warnings():
            warnings.warn(warning, stacklevel=2)
        reads.attrs["notes"] = simulation.notes()
        return reads

    def write_consensus(self, path: str | os.PathLike[str], library: str | None = None) -> Path:
        """Write each design's consensus as FASTA, for a decoder of your own. An existing file stops this."""
        from damagepath.consensus.stage import as_fasta

        consensus, target = self.table("consensus", library), Path(path).expanduser()
        if "library" in consensus:
            raise UsageError(f"There are several libraries. Name one of {listed(self._paths['consensus'])}.")
        if target.exists():
            raise UsageError(f"{target}: this exists. Choose another name, or move it.")
        write_text(target, as_fasta(consensus))
        return target

    def figure(self, name: str) -> "Figure":
        """A figure of the report, such as "spectrum", as a matplotlib figure."""
        with self._view() as view:
            return view.figure(name)

    def write_report(self, path: str | os.PathLike[str]) -> Path:
        """Write the report as one HTML file. Any other file of that name is kept, and stops this."""
        # Inside the folder, a later run must know the page for ours.
        record = Record(self._files.folder).recording() if self._files.folder else nullcontext()
        with self._view() as view, record:
            return view.write_report(Path(path).expanduser())

    def __repr__(self) -> str:
        try:
            return "\n".join(self._screen.printed(self._warnings, []))
        except DamagepathError as error:
            return str(error)

    def _repr_html_(self) -> str:
        lines = repr(self).splitlines()
        parts = (line.partition("? ") if "? " in line else ("", "", line) for line in lines)
        return "".join(f"<p><b>{escape(question + mark)}</b>{escape(text)}</p>" for question, mark, text in parts)

    @cached_property
    def _opening(self) -> "tuple[FirstScreen, list[str]]":
        with self._view() as view:
            return view.opening()

    @property
    def _screen(self) -> "FirstScreen":
        return self._opening[0]

    @property
    def _warnings(self) -> list[str]:
        return self._opening[1]

    @contextmanager
    def _view(self) -> Iterator["View"]:
        from damagepath.api.views import is_drawable, view_of  # the report's code is slow to import

        if self._files.folder is None or is_drawable(self._files.folder):
            self._forecast_once()
        with self._files.on_disk() as folder:
            yield view_of(folder, self._files.folder.name if self._files.folder else "")

    def _recover_once(self) -> None:
        if "recovery_libraries" not in self._paths:
            self.recovery()

    def _forecast_once(self) -> None:
        from damagepath.steps.on_request import forecast

        self._recover_once()
        if not self._has_forecast and "alignments" in self._paths:
            with self._files.scratch() as folder:
                self._files.hold(folder, forecast(Stored(folder), load_yaml(folder / _SETTINGS)))
                self._paths, self._has_forecast = _find_tables(folder), True


def load(folder: str | os.PathLike[str]) -> Results:
    """Open the output folder of any command, of this release or an earlier one."""
    path = Path(folder).expanduser()
    if not path.is_dir() or not (results := Results(path)).tables:
        raise UsageError(f"{path}: this is no folder with results of damagepath. Give the `out` of a run or profile.")
    if (path / table_path("designs")).exists() and not Stored(path).is_finished():
        raise DamagepathError(
            f"{path}: its last run did not finish, so its tables may not belong together. Run it again."
        )
    return results


def _find_tables(folder: Path) -> dict[str, dict[str, str]]:
    """For each kind, its path by the library that it is of. One of no single library has an empty name."""
    accounting = folder / table_path("accounting")
    libraries = read_table(accounting, ["library"])["library"].tolist() if accounting.exists() else []
    found: dict[str, dict[str, str]] = {}
    for kind in table_kinds():
        pattern = table_path(kind)
        own = (
            {name: pattern.replace("{library}", name) for name in libraries}
            if "{library}" in pattern
            else {"": pattern}
        )
        if own := {name: path for name, path in own.items() if (folder / path).is_file()}:
            found[kind] = own
    for path in (path for files in COMMANDS.values() for path in files.values() if path.endswith(".parquet")):
        if (folder / path).is_file():
            found.setdefault(Path(path).stem, {"": path})
    return found


def _check_library(library: str, known: list[str]) -> None:
    if library not in known:
        mend = suggestion(library, known) if any(known) else "It is of no single library, so leave that out."
        raise UsageError(f"This table has no library '{library}'. {mend}")
