"""What every script does around its one call: logging, and a failure's cause in one message."""

import errno
import logging
import os
import resource
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from damagepath.errors import DamagepathError
from damagepath.files.atomic import write_text
from damagepath.files.record import FINISHED, STATE, Record, note_written
from damagepath.pipeline.handover import ADDRESS

# Begins each line that is meant for the terminal, amid Snakemake's own.
PREFIX = "damagepath: "
ERROR_PREFIXES = {1: f"{PREFIX}error: ", 2: f"{PREFIX}usage error: "}


@contextmanager
def job(snakemake: Any, part_of_run: bool = True) -> Iterator[None]:
    """A script imports what it calls inside this block, so that a broken install is reported too.

    A job that is `part_of_run` leaves the folder unfinished until the report has been written again.
    """
    log, began = Path(snakemake.log[0]), time.monotonic()
    logs = next(folder for folder in log.parents if folder.name == "logs" and (folder.parent / STATE).is_dir())
    timing, record = logs.with_name("benchmarks") / log.relative_to(logs).with_suffix(".tsv"), Record(logs.parent)
    logger = logging.getLogger("damagepath")
    logging.raiseExceptions = False  # a full disk is reported once, below
    try:
        for handler in (logging.FileHandler(log, "w", encoding="utf-8"), logging.StreamHandler()):
            handler.setFormatter(logging.Formatter(f"{PREFIX}%(message)s"))
            logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        # Snakemake limits BLAS and OpenMP to the rule's threads, and Arrow follows that for all but its I/O.
        os.environ["ARROW_IO_THREADS"] = str(snakemake.threads)
        if "pyarrow" in sys.modules:
            sys.modules["pyarrow"].set_cpu_count(snakemake.threads)
            sys.modules["pyarrow"].set_io_thread_count(snakemake.threads)
        if part_of_run:
            (record.folder / FINISHED).unlink(missing_ok=True)
        with record.recording():
            for path in (log, timing):
                note_written(path, path)
            yield
        if ADDRESS in os.environ:
            _write_timing(timing, time.monotonic() - began)
    except Exception as error:
        known = explain(error, str(Path(snakemake.output[0]).absolute()))
        failure = known or DamagepathError(
            f"rule {snakemake.rule} failed: {error!r}. Please report this, with {log.absolute()}."
        )
        try:
            with log.open("a", encoding="utf-8") as handle:
                handle.write(("" if known else traceback.format_exc()) + message(failure) + "\n")
        except OSError:
            print(message(failure), file=sys.stderr)
        sys.exit(failure.exit_code)


def _write_timing(path: Path, seconds: float) -> None:
    """In Snakemake's columns, for a warm worker. Snakemake's own benchmark would see only the job that waits."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    cpu = usage.ru_utime + usage.ru_stime
    row = {"s": seconds, "max_rss": usage.ru_maxrss / 1024, "mean_load": 100 * cpu / seconds, "cpu_time": cpu}
    text = "\t".join(row) + "\n" + "\t".join(f"{value:.2f}" for value in row.values()) + "\n"
    write_text(path, text)


def explain(error: Exception, output: str) -> DamagepathError | None:
    """The failure as one that a user can mend, or None for a fault of ours."""
    if isinstance(error, DamagepathError):
        return error
    if isinstance(error, MemoryError):
        return DamagepathError(f"{output}: out of memory. Give the job more, or lower `reads.subsample`.")
    if not isinstance(error, OSError) or not error.errno:
        return None
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    mend = "Free some space, and run again to resume." if full else "Check the path and its permissions."
    return DamagepathError(f"{output if full else error.filename or output}: {os.strerror(error.errno)}. {mend}")


def message(error: DamagepathError) -> str:
    """Later lines are indented, which marks them as part of the same message."""
    return ERROR_PREFIXES[error.exit_code] + str(error).replace("\n", "\n  ")


def first_failure(logs: Path, since: float) -> str | None:
    """The message of the first job that failed. Others that ran beside it mostly say the same."""
    failures = []
    for log in logs.rglob("*.log"):
        with suppress(OSError):
            if log.stat().st_mtime >= since:
                text = log.read_text(encoding="utf-8", errors="replace")
                starts = [text.find(prefix) for prefix in ERROR_PREFIXES.values() if prefix in text]
                failures += [(log.stat().st_mtime, text[start:].rstrip()) for start in starts]
    return min(failures)[1] if failures else None
