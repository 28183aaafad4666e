"""The YAML files that ship with the package."""

from pathlib import Path
from typing import Any

import yaml

# Every job reads some of them, and libyaml is ten times as fast where it is installed.
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def load_yaml(path: Path) -> Any:
    return yaml.load(path.read_text(encoding="utf-8"), _LOADER)
