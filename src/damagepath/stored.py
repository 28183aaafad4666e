"""The tables of an output folder, by their kinds. Steps meet only through these."""

from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import pandas as pd

from damagepath.files.atomic import write_text
from damagepath.files.record import FINISHED, STATE
from damagepath.files.tables import read_metadata, read_table
from damagepath.files.yamlfiles import load_yaml
from damagepath.outputs import STEPS, table_path
from damagepath.settings.inputs import LibraryPaths, LossSource, Paths, SeriesPaths
from damagepath.settings.schema import Config, as_yaml

P = TypeVar("P", bound=Paths)


class Stored:
    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)

    def __getitem__(self, kind: str) -> str:
        """The path of a table that the folder has only one of."""
        return str(self.folder / table_path(kind))

    def read(self, kind: str, columns: list[str] | None = None) -> pd.DataFrame:
        return read_table(self[kind], columns)

    def write_settings(self, config: Config) -> None:
        write_text(self.outputs("write_report")["settings"], as_yaml(config))

    def time_unit(self, of_amounts: bool) -> str:
        """The amounts may name it, if the settings do not."""
        if of_amounts:
            return read_metadata(self["decay"])["time_unit"]
        settings = Path(self.outputs("write_report")["settings"])
        return load_yaml(settings).get("time_unit", "") if settings.exists() else ""

    def outputs(self, step: str, **wildcards: str) -> dict[str, str]:
        return {name: str(self.folder / path.format_map(wildcards)) for name, path in STEPS[step].items()}

    def named(self, paths: type[P]) -> P:
        """Where each field is a kind of table."""
        return paths(**{field.name: self[field.name] for field in fields(paths)})

    def is_finished(self) -> bool:
        """Whether the last run here came to its end, so that the tables belong together."""
        if any((self.folder / STATE).glob("begun-*")):
            return (self.folder / FINISHED).exists()
        # Earlier releases left no mark. Their report, which comes last, has the checksum of the design file.
        page, inputs = Path(self.outputs("write_report")["page"]), read_metadata(self["designs"]).get("inputs", [])
        return not page.exists() or all(entry["sha256"].encode() in page.read_bytes() for entry in inputs)

    @cached_property
    def libraries(self) -> list[str]:
        return self.read("accounting", ["library"])["library"].tolist()

    @cached_property
    def counted(self) -> bool:
        """Whether the libraries came from a count table."""
        return bool(read_metadata(self["accounting"]).get("counted"))

    @property
    def depths(self) -> str:
        """The reads of every design in every library."""
        return self["depths" if self.counted else "coverage"]

    def of(self, kind: str, library: str) -> str:
        return str(self.folder / table_path(kind).format(library=library))

    def each(self, kind: str) -> list[str]:
        """Every library's table, in the order of `accounting`."""
        return [self.of(kind, name) for name in self.libraries]

    def library(self, name: str) -> LibraryPaths:
        return LibraryPaths(*(self.of(field.name, name) for field in fields(LibraryPaths)))

    def baselines(self) -> list[str]:
        """Of the series that the paper's analysis runs on."""
        return self.read("visits").query("role == 'baseline'")["library"].tolist()

    def pools_its_baseline(self) -> bool:
        """Whether the sample sheet gives that series several, even if all but one prove to be copies."""
        own = self.read("accounting").query("role == 'baseline'")["condition"]
        return bool(own.isin(["", self.read("visits")["condition"].iloc[0]]).sum() > 1)

    def baseline(self) -> LibraryPaths:
        if not self.pools_its_baseline():
            return self.library(self.baselines()[0])
        return LibraryPaths(*(self.outputs("split")[field.name] for field in fields(LibraryPaths)))

    def series(self) -> SeriesPaths:
        facts = read_metadata(self["coverage"])
        fragments = self.each("fragments") if facts["fragments_count"] else []
        losses = None if facts.get("corrects") is None else LossSource(str(self.folder), facts["corrects"])
        distances, completed = self.each("distances"), self.each("completed")
        return SeriesPaths(self["designs"], self["coverage"], self["visits"], distances, completed, fragments, losses)
