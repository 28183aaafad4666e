"""Locks that no killed job leaves behind, on any file system."""

import errno
import fcntl
import logging
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLease, Timeout

logger = logging.getLogger(__name__)
# How long a lease outlives its holder. NFS may show a renewal up to a minute late.
LEASE_SECONDS = 90.0
_QUIET_SECONDS = 20.0
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)


def lock_for(path: Path) -> BaseFileLock:
    """The kernel's lock. Where the file system has none, a marker that lapses unless its holder renews it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if _has_locks(path.parent):
        return FileLock(path, fallback_to_soft=False, thread_local=False)
    lease = path.with_name(f"{path.name}.lease")
    return SoftFileLease(lease, lease_duration=LEASE_SECONDS, heartbeat_interval=LEASE_SECONDS / 9, thread_local=False)


def acquire_if_free(lock: BaseFileLock, say: Callable[[str], None]) -> bool:
    """Whether a lease's holder still runs can only be told by watching the lease."""
    if _acquire(lock, 0):
        return True
    if not isinstance(lock, SoftFileLease):
        return False
    say(f"Another run left {lock.lock_file}. Waiting {LEASE_SECONDS:.0f} s to see whether it is still going.")
    return _acquire(lock, 1.5 * LEASE_SECONDS)


@contextmanager
def held(lock: BaseFileLock, work: str) -> Iterator[None]:
    """Wait for as long as another job does the `work`, and say so if that takes a while."""
    if not _acquire(lock, _QUIET_SECONDS):
        logger.info("Waiting for another job that is %s, and holds %s.", work, lock.lock_file)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _acquire(lock: BaseFileLock, seconds: float) -> bool:
    try:
        lock.acquire(timeout=seconds)
    except Timeout:
        return False
    return True


def _has_locks(folder: Path) -> bool:
    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in _NO_LOCKS:
                return False
            raise
    return True
