"""Whether two read files hold the same molecules, as copies or as mates.

Names only suggest which reads to compare, since unrelated files may number their reads alike. The sequences decide,
and they must agree better than those of other reads do, which share primers and adapters too.
"""

import re
from collections.abc import Sequence
from enum import Enum

from damagepath.reads.formats.batches import Record

_WORD, _STRIDE = 14, 7
_MOST_IDENTICAL, _MOST_BY_CHANCE = 0.9, 0.5
# The share of the pairs by which those of one molecule must outdo other pairs.
_LEAST_LEAD, _FEWEST_PAIRS = 0.5, 8
# As Illumina, nanopore and PacBio machines and the archives name a read.
_FROM_A_MACHINE = re.compile(r"([^:]+:){4,}[^:]+|[0-9a-f]{8}(-[0-9a-f]{4}){3}-.+|m\w+/\d+/.+|[SED]RR\d+\.\d+")
_ARCHIVE_MATE = re.compile(r"[SED]RR\d+\.\d+\.[12]")
_MATE_COMMENT = re.compile(r"([1-4]):[YN]:|\S*/([12])$")
_COMPLEMENT = str.maketrans("ACGT", "TGCA")

Pair = tuple[Record, Record]


class Kin(Enum):
    NONE = 0
    COPY = 1
    MATE = 2


def molecule(record: Record) -> str:
    """A read's name without its mate's number."""
    name = record.id
    return name[:-2] if name.endswith(("/1", "/2")) or _ARCHIVE_MATE.fullmatch(name) else name


def mate_mark(record: Record) -> str:
    """Which read of its molecule the header calls it, if any."""
    if molecule(record) != record.id:
        return record.id[-1]
    found = _MATE_COMMENT.match(record.comment or "")
    return (found[1] or found[2]) if found else ""


def kinship(pairs: Sequence[Pair], named_as_mates: bool) -> Kin:
    """Of two files, from reads that may be of one molecule. Mates need not overlap, if all else says what they are."""
    if not pairs:
        return Kin.NONE
    true = [(one.sequence.upper(), other.sequence.upper()) for one, other in pairs]
    others = [(one, other) for (one, _), (_, other) in zip(true, [*true[1:], true[0]], strict=True)]
    same_names = all(molecule(one) == molecule(other) for one, other in pairs)
    from_a_machine = same_names and bool(_FROM_A_MACHINE.fullmatch(molecule(pairs[0][0])))
    marks = {mate_mark(record) for record in pairs[0]}
    if all(one == other for one, other in pairs):
        return Kin.COPY
    if _contained(true) >= _MOST_IDENTICAL and _contained(others) <= _MOST_BY_CHANCE:
        return Kin.COPY
    if _lead(_turned(true), _turned(others)) >= _LEAST_LEAD:
        return Kin.MATE
    if same_names and (named_as_mates or (len(marks) == 2 and "" not in marks)):
        return Kin.MATE
    # Reads that were merged, corrected or called again are no longer quite the same.
    return Kin.COPY if from_a_machine and _lead(true, others) >= _LEAST_LEAD else Kin.NONE


def _contained(pairs: list[tuple[str, str]]) -> float:
    return sum(one in other or other in one for one, other in pairs) / len(pairs)


def _turned(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    return [(one, other[::-1].translate(_COMPLEMENT)) for one, other in pairs]


def _lead(true: list[tuple[str, str]], others: list[tuple[str, str]]) -> float:
    """How much more often the true pairs have the more words in common."""
    gaps = [_shared(*own) - _shared(*other) for own, other in zip(true, others, strict=True)]
    return sum((gap > 1) - (gap < -1) for gap in gaps) / max(len(gaps), _FEWEST_PAIRS)


def _shared(one: str, other: str) -> int:
    return sum(one[k : k + _WORD] in other for k in range(0, min(len(one), 2000) - _WORD + 1, _STRIDE))
