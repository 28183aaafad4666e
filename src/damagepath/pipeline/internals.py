"""What the workflow needs of Snakemake beyond its documented interface. docs/contributing.md lists all such places."""

import hashlib
import os
import shlex
import sys
from functools import cache
from typing import Any

from damagepath.errors import DamagepathError
from damagepath.files.atomic import atomic_path
from damagepath.files.cache import private_folders


def is_main_process(workflow: Any) -> bool:
    """False where a cluster job reads the Snakefile again."""
    return getattr(workflow, "is_main_process", True)


def suits_warm_workers(workflow: Any) -> bool:
    """Not if jobs have software of their own, or are to be measured in full; nor if that cannot be told."""
    try:
        return not (workflow.deployment_settings.deployment_method or workflow.output_settings.benchmark_extended)
    except AttributeError:
        return False


def use_shell_safe_interpreter() -> None:
    """Snakemake puts `sys.executable` into its jobs' commands without quotes."""
    sys.executable = shell_safe_interpreter()


@cache
def shell_safe_interpreter() -> str:
    """This Python, or a launcher of it, under a path that a shell takes as one plain word."""
    if _is_plain(sys.executable):
        return sys.executable
    text = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'
    for folder in filter(_is_plain, map(str, private_folders())):
        launcher = f"{folder}/python-{hashlib.sha256(os.fsencode(text)).hexdigest()[:16]}"
        if not os.access(launcher, os.F_OK):
            with atomic_path(launcher) as temporary:
                temporary.write_bytes(os.fsencode(text))
                temporary.chmod(0o700)
        if os.access(launcher, os.X_OK):
            return launcher
    raise DamagepathError(
        f"{sys.executable}: Snakemake cannot start Python from a path with spaces or other special characters. Set "
        "XDG_CACHE_HOME to a folder without any, where a launcher can be kept, or install damagepath in such a folder."
    )


def _is_plain(path: str) -> bool:
    return shlex.quote(path) == path
