"""Reads as the command line has them, turned into files and a sample sheet that the jobs can read."""

import csv
import hashlib
import io
import shutil
from pathlib import Path

from damagepath.commands.options import check_out_folder
from damagepath.errors import DamagepathError, UsageError
from damagepath.files.atomic import atomic_path, write_text
from damagepath.files.checksums import file_checksum
from damagepath.files.readnames import is_hidden
from damagepath.files.record import STATE
from damagepath.files.textfiles import check_readable
from damagepath.pipeline.config import merged, resolve
from damagepath.settings.schema import Config
from damagepath.sources.locations import is_pipe, read_files
from damagepath.sources.samples import Lane, Library, read_samples


def profile_config(given: Config, reads: list[Path], mates: list[Path], out: Path) -> Config:
    if reads and given.get("counts"):
        raise UsageError("Both reads and counts are given, and counts stand in for reads. Give one of them.")
    if not reads:
        if mates:
            raise UsageError("--reads2 goes with --reads. In a sample sheet, use the column reads2.")
        if not (given.get("samples") or given.get("counts")):
            raise UsageError("No library is given. Add --reads, --samples or --counts.")
        return given | {"mode": "profile"}
    config = merged(given, {"reads": {"mates": "merge"}} if mates else {})
    return config | {"mode": "profile", "samples": keep(out, _sheet_of_reads(reads, mates), "tsv")}


def _sheet_of_reads(given_reads: list[Path], given_mates: list[Path]) -> str:
    """Of one library, which pools them all."""
    reads, mates = (_files(paths) for paths in (given_reads, given_mates))
    for path in (path for path in (*reads, *mates) if not is_pipe(path)):
        check_readable(path, "the read file", may_be_empty=len(reads) > 1)
    if not mates:
        # A folder stays a folder, since it must not hold several samples.
        rows = [row for path in given_reads for row in ([path.absolute()] if path.is_dir() else _files([path]))]
        return _as_sheet([Library("library", 0, "baseline", tuple(Lane(str(row)) for row in rows))])
    reads, mates = ([file for file in files if not is_hidden(file)] or files for files in (reads, mates))
    if len(mates) != len(reads):
        raise UsageError(f"--reads has {len(reads)} files, and --reads2 {len(mates)}. Give one of mates for each.")
    lanes = (Lane(str(file), str(mate)) for file, mate in zip(reads, mates, strict=True))
    return _as_sheet([Library("library", 0, "baseline", tuple(lanes))])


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
