"""HTTP requests that are retried, and downloads that resume and are verified before they take their name."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import requests
from filelock import FileLock

from damagepath import __version__
from damagepath.checksums import file_checksum
from damagepath.errors import DamagepathError
from damagepath.progress import Progress

logger = logging.getLogger(__name__)
T = TypeVar("T")

_TIMEOUT = (4, 60)  # seconds to connect, and between bytes
_LONGEST_WAIT = 120.0
_CHUNK = 1 << 16


class UnreachableError(DamagepathError):
    """The host has never answered."""


class TransientError(Exception):
    """A fault that another try may not meet."""

    def __init__(self, cause: str, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True)
class RemoteFile:
    url: str
    algorithm: str
    checksum: str
    size: int | None = None

    def matches(self, path: Path) -> bool:
        if self.size is not None and path.stat().st_size != self.size:
            return False
        return file_checksum(path, self.algorithm) == self.checksum


class Client:
    def __init__(self, attempts: int, backoff: float) -> None:
        self._attempts, self._backoff = attempts, backoff
        self._answered = False

    def get(self, url: str, **headers: str) -> requests.Response:
        # Sizes, ranges and checksums are those of the file as stored.
        headers = {"User-Agent": f"damagepath/{__version__}", "Accept-Encoding": "identity", **headers}
        response = requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT)
        self._answered = True
        if response.status_code in (408, 429) or response.status_code >= 500:
            asked = response.headers.get("Retry-After", "")
            response.close()
            raise TransientError(f"status {response.status_code}", float(asked) if asked.isdigit() else 0)
        if response.status_code >= 400 and response.status_code != 416:
            response.close()
            raise DamagepathError(
                f"{url}: the server answered {response.status_code} {response.reason}. Check the address, "
                "and the settings under `download`."
            )
        return response

    def retry(self, url: str, action: Callable[[], T], progress: Callable[[], int] = lambda: 0) -> T:
        """Repeat `action` until it succeeds. Tries count afresh whenever `progress` reaches a new high."""
        failures, furthest = 0, progress()
        while True:
            try:
                return action()
            except (TransientError, requests.RequestException) as error:
                failures = 1 if progress() > furthest else failures + 1
                furthest = max(furthest, progress())
                cause = (
                    str(error) if isinstance(error, TransientError) else f"connection failed, {type(error).__name__}"
                )
                if not self._answered and failures >= min(2, self._attempts):
                    raise UnreachableError(f"{url.partition('?')[0]} cannot be reached ({cause}).") from None
                if failures >= self._attempts:
                    raise DamagepathError(
                        f"{url}: gave up after {failures} tries ({cause}). Run again later, or set a mirror "
                        "under `download`."
                    ) from None
                wait = min(max(self._backoff * 2 ** (failures - 1), getattr(error, "wait", 0)), _LONGEST_WAIT)
                logger.info("%s: %s; trying again in %g s", url, cause, wait)
                time.sleep(wait)

    def download(self, remote: RemoteFile, path: Path) -> None:
        """Make `path` a verified copy. One that is there already is checked, and kept if it is right."""
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(path.name + ".part")
        # Several runs may share one download folder.
        with FileLock(path.with_name(f".{path.name}.lock")):
            if path.exists() and remote.matches(path):
                return
            if path.exists():
                logger.warning("%s does not have the expected checksum, and is fetched again.", path)
            self.retry(remote.url, lambda: self._fetch(remote, partial), lambda: _size(partial))
            partial.replace(path)

    def _fetch(self, remote: RemoteFile, partial: Path) -> None:
        have = _size(partial)
        with self.get(remote.url, **({"Range": f"bytes={have}-"} if have else {})) as response:
            if response.status_code != 416:  # which says that there is no more
                resumed = response.headers.get("Content-Range", "").startswith(f"bytes {have}-")
                self._save(response, remote, partial, have if response.status_code == 206 and resumed else 0)
        if remote.size and 0 < _size(partial) < remote.size and response.status_code != 416:
            raise TransientError(f"only {_size(partial):,} of {remote.size:,} bytes arrived")
        if not (partial.exists() and remote.matches(partial)):
            partial.unlink(missing_ok=True)
            raise TransientError(f"the file does not have the expected size and {remote.algorithm.upper()} checksum")

    def _save(self, response: requests.Response, remote: RemoteFile, partial: Path, have: int) -> None:
        chunks = response.iter_content(_CHUNK)
        first = next(chunks, b"")
        if first.lstrip()[:9].lower().startswith((b"<!doctype", b"<html")):
            raise TransientError("an HTML page came in place of the file")
        progress = Progress(f"downloading {partial.stem}", "bytes", remote.size, have)
        with partial.open("ab" if have else "wb") as handle:
            progress.advance(handle.write(first))
            for chunk in chunks:
                progress.advance(handle.write(chunk))
                if remote.size is not None and handle.tell() > remote.size:
                    break


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
