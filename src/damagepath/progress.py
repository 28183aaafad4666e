"""A line now and then from a long step. Short steps stay silent."""

import logging
import time

logger = logging.getLogger(__name__)
_SECONDS_BETWEEN_LINES = 5.0


class Progress:
    def __init__(self, what: str, unit: str, total: int | None = None, done: int = 0) -> None:
        self._what, self._unit, self._total, self._done = what, unit, total, done
        self._last = time.monotonic()

    def advance(self, amount: int) -> None:
        self._done += amount
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_LINES:
            self._last = time.monotonic()
            of_total = f" of {self._total:,}" if self._total else ""
            logger.info("%s: %s%s %s", self._what, f"{self._done:,}", of_total, self._unit)
