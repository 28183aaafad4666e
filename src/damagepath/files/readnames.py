"""What sequencers and their tools say through the names of read files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from xopen import xopen

READ_FILE = re.compile(r"(?i)(.+)\.(fastq|fq|fasta|fa|fna|bam|sam|cram)(\.(gz|bgz|bz2|xz|zst))?")
# MinKNOW's failed reads, PacBio's, and those that no barcode claimed.
_REJECTED = re.compile(r"(?i)(^|[._-])(fail|scraps|removed|undetermined|unclassified|unassigned|unbarcoded)($|[._-])")
_INDEX = re.compile(r"[._-](I[12]|(?i:umi))(_\d{3})?$")
_MATE = re.compile(r"(?i)[._-](?:R|read)([12])(?=$|[._-])")
# The parts of a name that tell one sample's files apart: its lanes, flow cells and chunks, and what trimming and
# merging made of its pairs.
_PIECE = re.compile(
    r"(?i)(^|[._-])(L\d{1,3}|(lane|part|chunk|batch|split|run)[._-]?(\d+|[a-z]{2}$)|pass|"
    r"((R[12]|forward|reverse)[._-])?(un)?paired|[12][PU]|(un)?(assembled|merged)(\.forward|\.reverse)?|extendedFrags|"
    r"notCombined|"
    r"[A-Z]{3}\d{5}(?=_pass)|[0-9a-f]{8}(?=_([0-9a-f]{8}_)?\d+$))(?=$|[._-])"
)
_LAST_NUMBER = re.compile(r"(^|[._-])\d+$")
_NUMBERED_SAMPLE = re.compile(
    r"(?i)(^|[._-])(day|d|t|time|week|month|year|hour|sample|rep|replicate|tube|barcode|bc|lib|library)[._-]\d+$"
)
_FASTQ_START = re.compile(rb"@[^\n]*\n[A-Za-z.]*\r?\n\+")
_MOST_ROWS = 24


def is_hidden(path: Path) -> bool:
    return path.name.startswith(".") or "__MACOSX" in path.parts


def is_rejected(path: Path) -> bool:
    """`path` has only those folders that tell the file from the others."""
    return any(_REJECTED.search(part) for part in path.parts)


def is_named_index(path: Path) -> bool:
    return bool(_INDEX.search(_stem(path)))


def mate_number(path: Path) -> str:
    """1 or 2 where the name has R1 or R2, and else nothing."""
    return found[-1] if (found := _MATE.findall(_stem(path))) else ""


def looks_like_reads(path: Path) -> bool:
    """By its name, or else by its start. A name is enough, so that a damaged file is not passed over."""
    if READ_FILE.fullmatch(path.name):
        return True
    if not path.is_file():
        return False
    try:
        with path.open("rb") as raw, xopen(raw, "rb", threads=0) as file:
            start = file.read(1 << 16)
    except Exception:  # each compression library has errors of its own
        return False
    return bool(_FASTQ_START.match(start) or re.match(rb">[^\n]*\n[ACGTNacgtn]{15}|BAM\x01|CRAM", start))


def sample_of(path: Path) -> str:
    """The name without lane and chunk. R1 and R2 stay, since files that are no mates are then replicates."""
    name = _PIECE.sub("", _stem(path))
    return (name if _NUMBERED_SAMPLE.search(name) else _LAST_NUMBER.sub("", name)).strip("._-")


def sheet_for(samples: Mapping[str, Sequence[Path]]) -> str:
    """A message's offer of a sample sheet."""
    rows = [
        f"{re.sub(r'[^A-Za-z0-9._+-]', '_', name) or 'reads'}\t{path}" for name in samples for path in samples[name]
    ]
    more = [f"# and {len(rows) - _MOST_ROWS:,} more rows like these"] * (len(rows) > _MOST_ROWS)
    lines = ["To keep them apart, save this sample sheet, and give it with --samples:", "library\treads"]
    return "\n".join([*lines, *rows[:_MOST_ROWS], *more])


def _stem(path: Path) -> str:
    return found[1] if (found := READ_FILE.fullmatch(path.name)) else path.name
