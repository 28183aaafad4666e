"""Downloads that resume, and are verified before they take their name."""

import logging
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import requests

from damagepath.errors import DamagepathError
from damagepath.files.checksums import file_checksum
from damagepath.files.locks import held, lock_for
from damagepath.progress import Progress
from damagepath.sources.client import Client, TransientError

logger = logging.getLogger(__name__)
_CHUNK = 1 << 16
_PAGES = {b"<!doctype": "an HTML", b"<html": "an HTML", b"<?xml": "an XML", b"<error": "an XML", b'{"': "a JSON"}
# A file that arrives whole and wrong this often will not come right.
_MOST_WRONG_COPIES = 4


@dataclass(frozen=True)
class RemoteFile:
    url: str
    algorithm: str
    checksum: str
    # Known for the files that ENA lists.
    size: int | None = None

    def matches(self, path: Path) -> bool:
        if self.size is not None and path.stat().st_size != self.size:
            return False
        return file_checksum(path, self.algorithm) == self.checksum


def download(client: Client, remote: RemoteFile, path: Path) -> None:
    """Make `path` a verified copy. One that is there already is checked, and kept if it is right."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial, wrong_copies = path.with_name(path.name + ".part"), 0

    def fetch() -> None:
        nonlocal wrong_copies
        _fetch(client, remote, partial)
        if not remote.matches(partial):
            partial.unlink()
            wrong_copies += 1
            cause = f"the file does not have the expected size and {remote.algorithm.upper()} checksum"
            if wrong_copies == _MOST_WRONG_COPIES:
                raise DamagepathError(
                    f"{remote.url}: {cause}, in {wrong_copies} copies. Set a mirror under `download`."
                )
            raise TransientError(cause)

    # Several runs may share one download folder.
    with held(lock_for(path.with_name(f".{path.name}.lock")), f"downloading {path.name}"):
        if path.exists() and remote.matches(path):
            return
        if path.exists():
            # It may have been placed by hand, and be the only copy.
            aside = path.replace(path.with_name(f"{path.name}.other-{file_checksum(path, 'sha256')[:8]}"))
            logger.warning("%s does not have the expected checksum. It is kept as %s.", path, aside.name)
        client.retry(remote.url, fetch, lambda: _size(partial), listed=remote.size is not None)
        partial.replace(path)


def _fetch(client: Client, remote: RemoteFile, partial: Path) -> None:
    """Returns once `partial` has all that the server will give."""
    have = _size(partial)
    with client.get(remote.url, **({"Range": f"bytes={have}-"} if have else {})) as response:
        span = response.headers.get("Content-Range", "bytes 0-") if response.status_code == 206 else "bytes 0-"
        if response.status_code == 416:  # which says that there is no more
            pass
        elif span.startswith(f"bytes {have}-"):
            _append(response, remote, partial)
        elif span.startswith("bytes 0-"):
            _restart(response, remote, partial)
        else:
            raise TransientError("another part of the file came than was asked for")
    if _size(partial) < (remote.size or 1):
        raise TransientError(f"only {_size(partial):,} bytes arrived" + (f" of {remote.size:,}" if remote.size else ""))


def _restart(response: requests.Response, remote: RemoteFile, partial: Path) -> None:
    """The server began again. What is there is given up only for something longer, or right."""
    fresh = partial.with_suffix(".again")
    fresh.unlink(missing_ok=True)
    try:
        _append(response, remote, fresh)
    finally:
        if _size(fresh) > _size(partial) or (fresh.exists() and remote.matches(fresh)):
            fresh.replace(partial)
        fresh.unlink(missing_ok=True)


def _append(response: requests.Response, remote: RemoteFile, path: Path) -> None:
    chunks = response.iter_content(_CHUNK)
    if not (first := next(chunks, b"")):
        raise TransientError("the reply was empty")
    for start, kind in _PAGES.items():
        if response.status_code == 200 and first.lstrip()[:9].lower().startswith(start):
            raise TransientError(f"{kind} page came in place of the file")
    progress = Progress(f"downloading {path.stem}", "bytes", remote.size, _size(path))
    with path.open("ab") as handle:
        for chunk in chain([first], chunks):
            progress.advance(handle.write(chunk))
            if remote.size is not None and handle.tell() > remote.size:
                break


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
