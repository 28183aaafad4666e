"""The tables that a report is made from."""

from dataclasses import dataclass, field

import pandas as pd

from damagepath.files.tables import read_metadata
from damagepath.mode import Mode
from damagepath.stored import Stored


@dataclass(frozen=True)
class Tables:
    mode: Mode
    frames: dict[str, pd.DataFrame]
    # What the steps stored with each table.
    notes: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def read(cls, stored: Stored, mode: Mode) -> "Tables":
        notes = {kind: read_metadata(stored[kind]).get("notes", []) for kind in mode.tables()}
        return cls(mode, {kind: stored.read(kind) for kind in mode.tables()}, notes)

    def __getitem__(self, kind: str) -> pd.DataFrame:
        return self.frames[kind]
