"""The tables that a report is made from."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from damagepath.files.tables import read_metadata
from damagepath.mode import Mode
from damagepath.report.text.phrases import Clock
from damagepath.stored import Stored
from damagepath.warned import Warned


@dataclass(frozen=True)
class Tables:
    mode: Mode
    frames: dict[str, pd.DataFrame]
    # What the steps stored with each table.
    notes: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[Warned] = field(default_factory=list)
    clock: Clock = field(default_factory=Clock)

    @classmethod
    def read(cls, stored: Stored, mode: Mode, without: Collection[str] = ()) -> "Tables":
        kinds = [kind for kind in mode.tables() if kind not in without]
        notes = {kind: read_metadata(stored[kind]).get("notes", []) for kind in kinds}
        rows = stored.read("warnings").to_numpy() if Path(stored["warnings"]).exists() else []
        frames = {kind: stored.read(kind) for kind in kinds}
        return cls(mode, frames, notes, [Warned(*row) for row in rows], Clock(stored.time_unit(mode.weighed)))

    def warned(self, *kinds: str, library: str | None = None) -> list[Warned]:
        """The warnings of these kinds, about that library or about any."""
        return [
            each for each in self.warnings if each.kind in kinds and (not library or library in each.about.split(", "))
        ]

    def __getitem__(self, kind: str) -> pd.DataFrame:
        return self.frames[kind]
