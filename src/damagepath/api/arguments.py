"""A config from the arguments of `profile` and `run`."""

import os
from argparse import Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from damagepath.commands.inputs import keep
from damagepath.commands.options import given_config, with_absolute_paths
from damagepath.errors import UsageError, suggestion
from damagepath.pipeline.config import merged
from damagepath.scoring.candidates import named
from damagepath.settings.schema import Config, defaults

File: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = File | pd.DataFrame
# Where several sections have a setting of one name, the earlier one is meant.
_SECTIONS = ("reads", "recovery", "decay", "cohort", "mediation", "checks", "thresholds", "download")


def config_of(config: File | Mapping[str, object] | None, settings: Mapping[str, object]) -> Config:
    """`settings` go by their own names, as `subsample`, or by their whole ones, as `reads.subsample`."""
    known, given = defaults(), dict(config) if isinstance(config, Mapping) else {}
    names = {name: name for name in known if name not in ("outdir", "mode")}
    for section in reversed(_SECTIONS):
        names |= {
            name: f"{section}.{key}"
            for key in known[section]
            for name in (key, f"{section}.{key}")
            if name not in known
        }
    for name, value in settings.items():
        if name not in names:
            raise UsageError(f"There is no setting '{name}'. {suggestion(name, names)}")
        section, _, key = names[name].rpartition(".")
        given = merged(given, {section: {key: value}} if section else {key: value})
    of_file = given_config(Namespace(config=Path(config))) if isinstance(config, str | os.PathLike) else {}
    return merged(of_file, with_absolute_paths(given, Path.cwd()))


def inputs_of(
    out: Path, designs: object, samples: Table | None, counts: Table | None, amounts: Table | None = None
) -> Config:
    """Tables in memory become files in the output folder, which the steps can read."""
    if not isinstance(designs, str | os.PathLike | pd.DataFrame):
        designs = named(designs).rename_axis("name").reset_index(name="sequence")
    if isinstance(samples, pd.DataFrame):
        files = {
            name: samples[name].map(os.path.abspath, na_action="ignore")
            for name in ("reads", "reads2")
            if name in samples
        }
        samples = samples.assign(**files)
    given = {"designs": designs, "samples": samples, "counts": counts, "amounts": amounts}
    return {name: _as_file(out, name, value) for name, value in given.items() if value is not None}


def paths_of(name: str, files: File | Iterable[File] | None) -> list[Path]:
    try:
        return [Path(file).expanduser() for file in ([files] if isinstance(files, str | os.PathLike) else files or [])]
    except (TypeError, ValueError):
        raise UsageError(f"`{name}` cannot be a {type(files).__name__}. Give a path, or a list of paths.") from None


def _as_file(out: Path, name: str, value: object) -> str:
    if isinstance(value, pd.DataFrame):
        named_rows = not pd.api.types.is_integer_dtype(value.index) or value.index.name is not None
        return keep(out, value.to_csv(sep="\t", index=named_rows), "tsv")
    if not isinstance(value, str | os.PathLike):
        raise UsageError(f"`{name}` cannot be a {type(value).__name__}. Give a path or a DataFrame.")
    return str(Path(value).expanduser().absolute())
