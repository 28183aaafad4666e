"""A config from the command line's options and its config file."""

from argparse import Namespace
from copy import deepcopy
from pathlib import Path

from damagepath.errors import UsageError
from damagepath.pipeline.config import is_address, read_config
from damagepath.settings.schema import Config


def given_config(options: Namespace, required: tuple[str, ...] = ()) -> Config:
    """Options override the file. Paths come back absolute; those in the file are relative to it."""
    config = with_absolute_paths(read_config(options.config), options.config.parent) if options.config else {}
    for key in ("designs", "samples", "counts", "amounts"):
        if path := getattr(options, key, None):
            config[key] = str(path.absolute())
    for key in ("needed", "corrects"):
        if (value := getattr(options, key, None)) is not None:
            config.setdefault("recovery", {})[key] = value
    if unit := getattr(options, "time_unit", None):
        config["time_unit"] = unit
    for key in required:
        if not config.get(key):
            raise UsageError(
                f"No {key} are given. Add --{key}, or set `{key}` in the file of --config; "
                "`damagepath init` writes one."
            )
    return config


def with_absolute_paths(given: Config, base: Path) -> Config:
    config = deepcopy(given)
    paths = (
        (config, "designs"),
        (config, "samples"),
        (config, "counts"),
        (config, "amounts"),
        (config.get("reads", {}), "cram_reference"),
        (config.get("download", {}), "folder"),
    )
    for section, key in paths:
        if section.get(key) and not is_address(str(section[key])):
            section[key] = str((base / Path(section[key]).expanduser()).absolute())
    return config


def check_out_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise UsageError(f"{out}: this is a file. Give a folder for --out.")
