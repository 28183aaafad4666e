"""A digest of the package code behind a script, so that Snakemake reruns a rule when that code changes."""

import hashlib
import re
from functools import cache
from pathlib import Path

from damagepath.bundle import PACKAGE, RESOURCES, ROOT

_IMPORT = re.compile(r"^\s*from damagepath\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_DATA_FILE = re.compile(r'"([\w.]+\.(?:yaml|tsv|html))"')
# These decide how a job is run and logged, and never what it computes.
_NO_BEARING = {PACKAGE / "pipeline" / "job.py", PACKAGE / "progress.py"}


def code_digest(script: str) -> str:
    """Covers the script, the modules that it imports directly or not, and the data files that they name."""
    digest = hashlib.sha256()
    for path in dependencies(ROOT / "scripts" / script):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def dependencies(path: Path) -> list[Path]:
    found = [path]
    for current in found:
        found += [used for used in _uses(current) if used not in found and used not in _NO_BEARING]
    return found


@cache
def _uses(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    text = path.read_text(encoding="utf-8")
    candidates = [folder / name for name in _DATA_FILE.findall(text) for folder in (RESOURCES, path.parent)]
    for module, names in _IMPORT.findall(text):
        base = PACKAGE.joinpath(*module.split("."))
        candidates += [base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names))]
    return [candidate for candidate in dict.fromkeys(candidates) if candidate.is_file()]
