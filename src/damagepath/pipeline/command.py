"""The command that started a run, for the report's record. It is no setting, since it decides no result."""

import json
import os
import shlex
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from damagepath.files.atomic import write_text
from damagepath.files.record import STATE

_VARIABLE, _FILE = "DAMAGEPATH_COMMAND", f"{STATE}/command.json"


@dataclass(frozen=True)
class Command:
    line: str = ""
    config_files: Sequence[str] = ()

    def as_environment(self) -> dict[str, str]:
        """For the Snakemake that one of our commands starts."""
        return os.environ | {_VARIABLE: json.dumps(asdict(self))}

    @classmethod
    def kept_in(cls, folder: Path) -> "Command":
        return cls(**json.loads(path.read_text())) if (path := folder / _FILE).exists() else cls()


def keep_command(folder: Path) -> None:
    """In Snakemake's own process."""
    plain = Command(shlex.join(["snakemake", *sys.argv[1:]]))
    write_text(folder / _FILE, os.environ.get(_VARIABLE) or json.dumps(asdict(plain)))
