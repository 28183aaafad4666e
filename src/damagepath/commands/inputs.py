"""Reads as the command line has them, turned into files and a sample sheet that the jobs can read."""

import csv
import hashlib
import io
import logging
import shutil
from pathlib import Path

from damagepath.commands.options import check_out_folder
from damagepath.errors import DamagepathError, UsageError, listed
from damagepath.files.atomic import atomic_path, write_text
from damagepath.files.checksums import file_checksum
from damagepath.files.record import STATE
from damagepath.files.textfiles import check_readable
from damagepath.pipeline.config import resolve
from damagepath.settings.schema import Config
from damagepath.sources.locations import is_pipe, read_files, with_mates
from damagepath.sources.samples import Lane, Library, read_samples

logger = logging.getLogger(__name__)


def sheet_of_reads(given_reads: list[Path], given_mates: list[Path], merge: bool) -> str:
    """Of one library, which pools them all."""
    reads, mates = (_files(paths) for paths in (given_reads, given_mates))
    if mates and len(mates) != len(reads):
        raise UsageError(f"--reads has {len(reads)} files, and --reads2 {len(mates)}. Give one of mates for each.")
    pairs, indices = (list(zip(reads, mates, strict=True)), []) if mates else with_mates(reads)
    merge = merge or bool(mates)
    if unused := [*(mate for _, mate in pairs if mate and not merge), *indices]:
        logger.warning(
            "Left out, as mates or index reads: %s. To merge mates, use --reads2.", listed(file.name for file in unused)
        )
    for path in (path for pair in pairs for path in pair if path and not is_pipe(path)):
        check_readable(path, "the read file")
    return _as_sheet(
        [Library("library", 0, "baseline", tuple(Lane(str(file), str(mate or "")) for file, mate in pairs))]
    )


def _files(paths: list[Path]) -> list[Path]:
    given = (Path("/dev/stdin") if str(path) == "-" else path.absolute() for path in paths)
    files = [file for path in given for file in read_files(path, Path.cwd())]
    # Jobs do not inherit this process's input, so a file that is redirected to it goes by its own name.
    return [file.resolve() if file.is_relative_to("/dev") and not is_pipe(file) else file for file in files]


def _as_sheet(libraries: list[Library]) -> str:
    rows = [
        (
            each.name,
            each.time,
            each.role,
            each.condition,
            each.short_ends,
            lane.reads,
            lane.reads2,
            lane.accession,
            lane.expected_reads or "",
        )
        for each in libraries
        for lane in each.lanes
    ]
    header = ("library", "time", "role", "condition", "short_ends", "reads", "reads2", "accession", "expected_reads")
    sheet = io.StringIO()
    csv.writer(sheet, delimiter="\t").writerows([header, *rows])
    return sheet.getvalue()


def with_pipes_saved(config: Config, out: Path) -> Config:
    """Reads are gone over more than once, so a pipe is first copied into the output folder."""
    whole, saved = resolve(config), []
    if not whole["samples"] or whole["counts"]:
        return config

    def spool(pipe: Path) -> Path:
        check_out_folder(out)
        with (
            atomic_path(copy := out.absolute() / STATE / "piped") as temporary,
            pipe.open("rb") as source,
            temporary.open("wb") as target,
        ):
            shutil.copyfileobj(source, target)
        if copy.stat().st_size == 0:
            raise DamagepathError(f"{pipe}: nothing came through this pipe. Check the command before it.")
        saved.append(named := copy.with_name(f"piped-{file_checksum(copy, 'sha256')[:16]}"))
        copy.unlink() if named.exists() else copy.replace(named)
        return named

    merge, series = whole["reads"]["mates"] == "merge", whole["mode"] == "pathways"
    libraries = read_samples(Path(whole["samples"]), merge, series, spool=spool)
    return config | {"samples": keep(out, _as_sheet(libraries), "tsv")} if saved else config


def keep(out: Path, text: str, suffix: str) -> str:
    """A file for the jobs to read. It is named by its content, so a second run cannot change it under them."""
    check_out_folder(out)
    path = out.absolute() / STATE / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.{suffix}"
    if not path.exists():
        write_text(path, text)
    return str(path)
