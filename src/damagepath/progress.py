"""Word from a long step, now and then. Short steps stay silent."""

import logging
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO, cast

logger = logging.getLogger(__name__)
_SECONDS_BETWEEN_LINES = 5.0
# Ends a message that the next one may replace.
UNFINISHED = " ..."
# Where a line cannot be replaced, as in a log file, progress gets one so often.
_SECONDS_IN_LOGS = 30.0
_CLEAR_LINE = "\r\x1b[K"


class Progress:
    def __init__(self, what: str, unit: str, total: int | None = None, done: int = 0) -> None:
        self._what, self._unit, self._total, self._done = what, unit, total, done
        self._last = time.monotonic()

    def advance(self, amount: int) -> None:
        self._done += amount
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_LINES:
            self._last = time.monotonic()
            of_total = f" of {self._total:,}" if self._total else ""
            logger.info("%s: %s%s %s%s", self._what, f"{self._done:,}", of_total, self._unit, UNFINISHED)


class Terminal(logging.Handler):
    """Lines for standard error. Progress takes one line, which updates."""

    def __init__(self) -> None:
        super().__init__()
        self._last, self._unfinished = time.monotonic(), False

    def emit(self, record: logging.LogRecord) -> None:
        self.show(self.format(record))

    def show(self, line: str) -> None:
        self.clear()
        if not line.endswith(UNFINISHED):
            print(line, file=sys.stderr)
        elif sys.stderr.isatty():
            print(line[: shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True)
            self._unfinished = True
        elif time.monotonic() - self._last >= _SECONDS_IN_LOGS:
            self._last = time.monotonic()
            print(line, file=sys.stderr)

    def clear(self) -> None:
        if self._unfinished:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
            self._unfinished = False


TERMINAL = Terminal()


class _Forgiving:
    """A stream whose reader may stop reading, as `head` does. The work goes on, and the rest is not shown."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
        return len(text)


@contextmanager
def closed_pipes_forgiven() -> Iterator[None]:
    with redirect_stdout(cast(TextIO, _Forgiving(sys.stdout))), redirect_stderr(cast(TextIO, _Forgiving(sys.stderr))):
        yield
