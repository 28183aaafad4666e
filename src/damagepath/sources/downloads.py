"""Fetch a run's inputs into the download folder, which outlives reruns, and link them into the workflow.

Snakemake deletes a rule's output before it reruns the rule, so the output is only the link.
"""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from damagepath.atomic import atomic_path, write_text
from damagepath.checksums import file_checksum
from damagepath.errors import DamagepathError
from damagepath.sources.ena import look_up
from damagepath.sources.transfer import Client, RemoteFile, UnreachableError

logger = logging.getLogger(__name__)


def fetch_designs(url: str, sha256: str, path: Path, settings: Mapping[str, Any], needed: Mapping[str, str]) -> None:
    """`needed` maps every file of the run to where it comes from, for the advice to an offline user."""
    try:
        Client(settings["attempts"], settings["backoff"]).download(RemoteFile(url, "sha256", sha256), path)
    except UnreachableError as error:
        raise _offline(error, path, needed) from None


def fetch_reads(
    accession: str, mate: int, expected_reads: int, path: Path, settings: Mapping[str, Any], needed: Mapping[str, str]
) -> None:
    client = Client(settings["attempts"], settings["backoff"])
    receipt = path.with_name(path.name + ".md5")
    try:
        run = look_up(client, accession, settings["ena_report_url"], settings["ena_files_url"])
        run.check_count(expected_reads)
        client.download(run.mate(mate), path)
        write_text(receipt, f"{run.mate(mate).checksum}  {path.name}\n")
    except UnreachableError as error:
        if not path.exists() or (receipt.exists() and not receipt.read_text().startswith(file_checksum(path, "md5"))):
            raise _offline(error, path, needed) from None
        if not receipt.exists():
            logger.warning("%s is used as it is: ENA cannot be reached to verify its checksum.", path)


def link(target: Path, name: Path) -> None:
    with atomic_path(name) as temporary:
        temporary.symlink_to(os.path.relpath(target.resolve(), name.parent.resolve()))


def _offline(error: UnreachableError, path: Path, needed: Mapping[str, str]) -> DamagepathError:
    lines = [
        f"  {Path(name).absolute()}{' (the copy there has the wrong checksum)' if Path(name).exists() else ''}"
        f"\n      from {source}"
        for name, source in needed.items()
        if Path(name) == path or not Path(name).exists()
    ]
    return DamagepathError(
        f"{error} Connect, set a mirror under `download`, or place these files by hand and run again:\n"
        + "\n".join(lines)
    )
