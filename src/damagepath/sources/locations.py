"""The read files that a file's name, a folder or a pattern stands for."""

import glob
import re
import stat
from pathlib import Path

from damagepath.errors import DamagepathError, listed

_READ_FILE = re.compile(r"(?i)[^.].*\.(fastq|fq|fasta|fa|fna|bam|sam|cram)(\.(gz|bgz|bz2|xz|zst))?")
# As Illumina's software and the archives name the files of a run.
_PART = re.compile(r"(?<=[._-])(R[12]|I[12]|[12](?=\.f))(?=(_\d{3})?\.(?i:f[aqn]|fast[aq]))")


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
        files = [file for file in path.iterdir() if _READ_FILE.fullmatch(file.name) and not file.is_dir()]
        if folders := [file.name for file in sorted(path.iterdir()) if file.is_dir() and _has_reads(file)]:
            raise DamagepathError(
                f"{path}: reads also lie in its folders {listed(folders, 4)}, which may be different libraries. Give "
                "each a row of a sample sheet, or pool them with a pattern such as '*/*.fastq.gz'."
            )
        if not files:
            raise DamagepathError(f"{path}: the folder has no FASTQ, FASTA, BAM or CRAM file. Check the path.")
    else:
        root = base if path.is_relative_to(base) else Path(path.anchor)
        if not (files := [file for file in root.glob(str(path.relative_to(root))) if not file.is_dir()]):
            if path.is_relative_to(base) and glob.escape(pattern := str(path.relative_to(base))) == pattern:
                return [path]
            raise DamagepathError(f"{path}: no file matches this pattern. Check it.")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(file)))


def _has_reads(folder: Path) -> bool:
    return any(_READ_FILE.fullmatch(file.name) for file in folder.iterdir())


def with_mates(files: list[Path]) -> tuple[list[tuple[Path, Path | None]], list[Path]]:
    """Each file with its mates' file, if that is among them; and the index reads, which are left out.

    Second reads would otherwise count each molecule twice.
    """

    def renamed(file: Path, part: str) -> Path:
        return file.with_name(_PART.sub(part, file.name))

    parts = {file: found[0] for file in files if (found := _PART.search(file.name))}
    pairs = {
        file: renamed(file, part.replace("1", "2"))
        for file, part in parts.items()
        # Chunks may be numbered 1, 2, 3 too.
        if part == "R1" or (part == "1" and not {renamed(file, "0"), renamed(file, "3")} & set(files))
    }
    pairs = {file: mate for file, mate in pairs.items() if mate in parts}
    indices = [file for file, part in parts.items() if part[0] == "I" and renamed(file, "R1") in parts]
    return [(file, pairs.get(file)) for file in files if file not in {*pairs.values(), *indices}], indices
