"""HTTP requests that ride out an outage, but soon tell a machine without a network."""

import logging
import os
import ssl
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from pathlib import Path
from typing import TypeVar

import requests
from urllib3.exceptions import ConnectTimeoutError, MaxRetryError, ProxyError

from damagepath import __version__
from damagepath.errors import DamagepathError

logger = logging.getLogger(__name__)
T = TypeVar("T")

_TIMEOUT = (4, 60)  # seconds to connect, and between bytes
_LONGEST_BACKOFF, _LONGEST_ASKED = 120.0, 6 * 3600.0
# How long to wait for a host to which no connection has ever been made.
_WAIT_FOR_NETWORK = 45.0
# Tries for an address that is refused, and that nothing says should exist.
_TRIES_IF_UNLISTED = 4


class UnreachableError(DamagepathError):
    """No connection to the host has ever been made."""


class TransientError(Exception):
    """A fault that another try may not meet. `status` is the server's, and `wait` the seconds that it asks for."""

    def __init__(self, cause: str, status: int = 0, wait: float = 0.0) -> None:
        super().__init__(cause)
        self.status, self.wait = status, wait


@dataclass
class Client:
    attempts: int
    backoff: float
    # Whether this machine is known to have reached the host.
    connected: bool = False

    def get(self, url: str, **headers: str) -> requests.Response:
        # Sizes, ranges and checksums are those of the file as stored.
        headers = {"User-Agent": f"damagepath/{__version__}", "Accept-Encoding": "identity", **headers}
        _check_bundle(url)
        try:
            response = requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT)
        except requests.RequestException as error:
            if fault := _certificate_fault(error):
                raise DamagepathError(
                    f"{url.partition('?')[0]}: the server's certificate is not trusted ({fault}). If your network "
                    "inspects HTTPS, set REQUESTS_CA_BUNDLE to the file of its root certificate, and run again."
                ) from None
            self.connected |= not _never_connected(error)
            raise
        self.connected, status = True, response.status_code
        if status >= 400 and status != 416:
            response.close()
            if status in (403, 404, 408, 425, 429) or status >= 500:
                raise TransientError(f"status {status}", status, _asked_wait(response))
            raise DamagepathError(
                f"{url}: the server answered {status} {response.reason}. Check the address, and the settings under "
                "`download`."
            )
        return response

    def retry(self, url: str, action: Callable[[], T], progress: Callable[[], int] = int, listed: bool = True) -> T:
        """Repeat `action` until it succeeds. Tries count afresh after one that raises `progress`."""
        failures, waited = 0, 0.0
        while True:
            before = progress()
            try:
                return action()
            except (TransientError, requests.RequestException) as error:
                failures, waited = (1, 0.0) if progress() > before else (failures + 1, waited)
                fault = error if isinstance(error, TransientError) else TransientError(_in_words(error))
            wait = max(min(self.backoff * 2 ** min(failures - 1, 30), _LONGEST_BACKOFF), fault.wait)
            if not self.connected and (failures >= self.attempts or waited + wait > _WAIT_FOR_NETWORK):
                raise UnreachableError(f"{url.partition('?')[0]} cannot be reached ({fault}).")
            if fault.status in (403, 404) and not listed and not progress() and failures >= _TRIES_IF_UNLISTED:
                raise DamagepathError(f"{url}: the server answers with {fault}. Check the address.")
            if failures >= self.attempts or wait > _LONGEST_ASKED:
                asked = f", and the server asks for a wait of {wait / 3600:.0f} hours" * (wait > _LONGEST_ASKED)
                raise DamagepathError(
                    f"{url}: gave up after {failures} tries ({fault}{asked}). Run again later to resume, or set a "
                    "mirror under `download`."
                )
            logger.info(
                "%s: %s; waiting %g s before try %d of %d", url, fault, round(wait, 2), failures + 1, self.attempts
            )
            time.sleep(wait)
            waited += wait


def _check_bundle(url: str) -> None:
    """requests would blame the connection for a file of certificates that it cannot use."""
    name = next(filter(os.environ.get, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")), None)
    if name and url.startswith("https:") and not Path(os.environ[name]).is_dir():
        try:
            _load_certificates(os.environ[name])
        except OSError as error:
            raise DamagepathError(
                f"{os.environ[name]}: no certificate can be read from this file ({error.strerror}). Set {name} to a "
                "PEM file of root certificates, or unset it."
            ) from None


@cache
def _load_certificates(path: str) -> None:
    ssl.create_default_context(cafile=path)


def _certificate_fault(error: BaseException | None) -> str:
    """Why a certificate was refused, which no further try will change. Other faults of TLS may pass."""
    while error is not None:
        if isinstance(error, ssl.SSLCertVerificationError):
            return error.verify_message
        error = error.__cause__ or error.__context__
    return ""


def _never_connected(error: requests.RequestException) -> bool:
    """A name that does not resolve, or a connection refused or timed out; not one that was made and dropped."""
    cause = error.args[0] if error.args else None
    reason = cause.reason if isinstance(cause, MaxRetryError) else None
    return isinstance(reason, ConnectTimeoutError | ProxyError)


def _in_words(error: requests.RequestException) -> str:
    return f"{'no connection' if _never_connected(error) else 'the connection was lost'}, {type(error).__name__}"


def _asked_wait(response: requests.Response) -> float:
    """Retry-After is seconds or a date. A date is held against the server's own clock."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    until, now = _date(asked), _date(response.headers.get("Date", "")) or datetime.now(UTC)
    return (until - now).total_seconds() if until else 0.0


def _date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except ValueError:
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)
