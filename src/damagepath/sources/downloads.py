"""Fetch a run's inputs into the download folder, which outlives reruns, and link them into the workflow.

Snakemake deletes a rule's output before it reruns the rule, so the output is only the link.
"""

import logging
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from damagepath.errors import DamagepathError
from damagepath.files.atomic import atomic_path, write_text
from damagepath.files.checksums import file_checksum
from damagepath.settings.stages import DownloadSettings
from damagepath.sources.client import Client, UnreachableError
from damagepath.sources.ena import look_up
from damagepath.sources.transfer import RemoteFile, download

logger = logging.getLogger(__name__)
_RECENT_SECONDS = 1800


def fetch_designs(url: str, sha256: str, path: Path, settings: DownloadSettings, needed: Mapping[str, str]) -> None:
    """`needed` maps every file of the run to where it comes from, for the advice to an offline user."""
    try:
        download(_client(settings, path), RemoteFile(url, "sha256", sha256), path)
    except UnreachableError as error:
        raise _offline(error, path, needed) from None


def fetch_reads(
    accession: str, mate: int, expected_reads: int, path: Path, settings: DownloadSettings, needed: Mapping[str, str]
) -> None:
    client, receipt = _client(settings, path), path.with_name(path.name + ".md5")
    verified = path.exists() and receipt.exists() and receipt.read_text().startswith(file_checksum(path, "md5"))
    try:
        # A file that was verified before need not wait for the report.
        run = look_up(replace(client, attempts=1) if verified else client, accession, settings)
    except DamagepathError as error:
        if verified:
            logger.warning("%s is used as it was verified before, since ENA's report cannot be had.", path)
        elif not isinstance(error, UnreachableError):
            raise
        elif path.exists() and not receipt.exists():
            logger.warning("%s is used as it is: ENA cannot be reached to verify its checksum.", path)
        else:
            raise _offline(error, path, needed) from None
        return
    remote = run.mate(mate)
    run.check_count(expected_reads)
    download(replace(client, connected=True), remote, path)
    write_text(receipt, f"{remote.checksum}  {path.name}\n")


def _client(settings: DownloadSettings, path: Path) -> Client:
    """A download a short while ago shows that there is a network, so a host that is silent now has an outage."""
    connected = False
    for trace in (*path.parent.glob("*.md5"), *path.parent.glob("*.part")):
        with suppress(FileNotFoundError):  # another job may finish its file
            connected |= time.time() - trace.stat().st_mtime < _RECENT_SECONDS
    # Reads that were placed by hand should not wait for a host that is not there.
    return Client(settings.attempts, settings.backoff, connected and not path.exists())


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
