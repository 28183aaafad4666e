"""The read files that a file's name, a folder or a pattern stands for."""

import glob
import re
import stat
from pathlib import Path

from damagepath.errors import DamagepathError, listed
from damagepath.files.readnames import READ_FILE, is_hidden, is_rejected, looks_like_reads, sheet_for
from damagepath.files.record import STATE


def is_pipe(path: Path) -> bool:
    try:
        return stat.S_ISFIFO(mode := path.stat().st_mode) or stat.S_ISSOCK(mode)
    except OSError:
        return False


def is_several(path: Path) -> bool:
    return path.is_dir() or (not path.exists() and glob.escape(str(path)) != str(path))


def read_files(path: Path, base: Path) -> list[Path]:
    """In the order of their names. A pattern is not looked for in the name of `base`, the sheet's own folder."""
    if not is_several(path):
        return [path]
    if path.is_dir():
        if not (files := _in_folder(path)):
            raise DamagepathError(f"{path}: the folder has no FASTQ, FASTA, BAM or CRAM file. Check the path.")
    else:
        root = base if path.is_relative_to(base) else Path(path.anchor)
        if not (files := [file for file in root.glob(str(path.relative_to(root))) if not file.is_dir()]):
            if path.is_relative_to(base) and glob.escape(pattern := str(path.relative_to(base))) == pattern:
                return [path]
            raise DamagepathError(f"{path}: no file matches this pattern. Check it.")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(file)))


def _in_folder(path: Path) -> list[Path]:
    """Its own files of reads, or those of its only folder of reads, as in the folder of a MinKNOW run."""
    entries = [entry for entry in sorted(path.iterdir()) if not is_hidden(entry)]
    files = [entry for entry in entries if not entry.is_dir() and looks_like_reads(entry)]
    folders = [entry for entry in entries if entry.is_dir() and _has_reads(entry)]
    passed = [folder for folder in folders if not is_rejected(Path(folder.name))] or folders * (not files)
    if len(passed) + bool(files) > 1:
        samples = {folder.name: [folder] for folder in passed} | ({path.name: files} if files else {})
        raise DamagepathError(
            f"{path}: reads lie in its folders {listed((folder.name for folder in passed), 4)}, which may be different "
            f"libraries. To pool them, give a pattern such as '*/*.fastq.gz'. {sheet_for(samples)}"
        )
    rejected = [file for folder in folders if folder not in passed for file in _reads_below(folder)]
    return [*files, *(file for folder in passed for file in _in_folder(folder)), *rejected]


def _has_reads(folder: Path) -> bool:
    return not (folder / STATE).exists() and bool(_reads_below(folder))


def _reads_below(folder: Path) -> list[Path]:
    """MinKNOW keeps each barcode's reads one level further down."""
    files = [*folder.glob("*"), *(folder.glob("*/*") if folder.name.lower().endswith(("pass", "fail")) else ())]
    return [file for file in files if READ_FILE.fullmatch(file.name) and not is_hidden(file)]
