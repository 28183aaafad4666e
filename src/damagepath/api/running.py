"""`damagepath.profile` and `damagepath.run`."""

import logging
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

import yaml

from damagepath.api.arguments import File, Table, config_of, inputs_of, paths_of
from damagepath.api.results import Results, load
from damagepath.commands.inputs import keep, profile_config, with_pipes_saved
from damagepath.commands.options import check_out_folder
from damagepath.errors import DamagepathError, UsageError
from damagepath.pipeline.config import checked
from damagepath.pipeline.job import ERROR_PREFIXES, PREFIX, explain
from damagepath.pipeline.plan import Plan
from damagepath.scoring.candidates import Designs
from damagepath.steps.in_process import write_profile_tables

logger = logging.getLogger(__name__)


def profile(
    designs: Designs,
    reads: File | Iterable[File] | None = None,
    out: File | None = None,
    *,
    reads2: File | Iterable[File] | None = None,
    samples: Table | None = None,
    counts: Table | None = None,
    cores: int = 1,
    config: File | Mapping[str, object] | None = None,
    **settings: object,
) -> Results:
    """The damage and coverage of one library or several, as `damagepath profile` gives them.

    It works in this process, and neither reconstructs the designs nor draws until you ask the result for that.

    Args:
        designs: a design file, or the designs as a DataFrame, mapping or list.
        reads: a file, folder or pattern of reads, or a list of them, which make one library.
        out: a folder for the tables. Without one they are held in memory, and no file is left behind.
        reads2: the mates, which are then merged with the reads.
        samples: a sample sheet in place of `reads`, for several libraries.
        counts: a table of read counts in place of `reads`.
        cores: the threads to work with.
        config: a YAML file of settings, or a mapping like it.
        settings: single settings, such as `subsample=100_000` or `min_quality=20`.

    Raises:
        DamagepathError: a ValueError that names the file, what is wrong and how to correct it.
    """
    if reads is not None and samples is not None:
        raise UsageError("Both `reads` and `samples` are given. Give one of them.")
    given, files = config_of(config, settings), (paths_of("reads", reads), paths_of("reads2", reads2))
    with _folder(out) as folder:
        given = profile_config(given | inputs_of(folder, designs, samples, counts), *files, folder)
        write_profile_tables(Plan(with_pipes_saved(given, folder) | {"outdir": str(folder)}), _cores(cores))
        return Results(folder, in_memory=out is None)


def run(
    designs: Designs,
    samples: Table,
    out: File,
    *,
    counts: Table | None = None,
    amounts: Table | None = None,
    cores: int = 1,
    config: File | Mapping[str, object] | None = None,
    **settings: object,
) -> Results:
    """An ageing series or an experiment, as `damagepath run` analyses it. The arguments are those of `profile`.

    `amounts` is the table of the DNA left at each time. This starts that command, so the work resumes after a stop,
    and `out` gets the figures and the report too.
    """
    if out is None or samples is None:
        raise UsageError("A run needs `samples` and `out`. Give a sample sheet, and a folder for the results.")
    with _folder(out) as folder:
        given = checked(
            config_of(config, settings) | inputs_of(folder, designs, samples, counts, amounts), "the settings"
        )
        arguments = ["--config", keep(folder, yaml.safe_dump(given), "yaml"), "--out", str(folder)]
        _command("run", *arguments, "--cores", str(_cores(cores)))
        return load(folder)


@contextmanager
def _folder(out: File | None) -> Iterator[Path]:
    try:
        if out is None:
            with tempfile.TemporaryDirectory(prefix="damagepath-") as scratch:
                yield Path(scratch)
        else:
            check_out_folder(folder := Path(out).expanduser().absolute())
            yield folder
    except (OSError, MemoryError) as error:
        if (known := explain(error, str(out or tempfile.gettempdir()))) is None:
            raise
        raise known from None


def _cores(cores: int) -> int:
    if not isinstance(cores, int) or cores < 1:
        raise UsageError(f"`cores` is {cores!r}. Give a whole number above 0.")
    return cores


def _command(*arguments: str) -> None:
    command, lines = [sys.executable, "-P", "-m", "damagepath", *arguments], []
    with Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=PIPE, text=True, errors="replace") as process:
        try:
            for line in process.stderr or ():
                logger.info("%s", line.removeprefix(PREFIX).rstrip())
                lines.append(line)
        except KeyboardInterrupt:  # a notebook interrupts only this process
            process.terminate()
            raise
    if process.returncode:
        said = "".join(lines)
        cause = said.partition(ERROR_PREFIXES.get(process.returncode, PREFIX))[2] or said[-2000:]
        raise (UsageError if process.returncode == UsageError.exit_code else DamagepathError)(cause.strip())
