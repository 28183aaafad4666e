"""Mates that follow each other in one file, told by their names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from damagepath.reads.formats.batches import Record

_NUMBERED = re.compile(r"(.+)[/._:-]([12])")
_ILLUMINA_MATE = re.compile(r"([12]):[YN]:")


def is_interleaved(records: Sequence[Record]) -> bool:
    """Whether the first records of a file are pairs, though some reads may have lost their mates."""
    follows = [_is_second_mate(one, other) for one, other in pairwise(records)]
    # Three of one name are no pair, and a name such as r_2 is often just the second of several.
    if any(one and other for one, other in pairwise(follows)):
        return False
    explicit = all(_is_explicit(record) for record, second in zip(records[1:], follows, strict=True) if second)
    return 2 * sum(follows) >= max(len(records) * (0.1 if explicit else 0.9) - 1, 2 if explicit else 4)


def first_mates(records: Iterable[Record]) -> Iterator[Record]:
    previous = None
    for record in records:
        if previous is None or not _is_second_mate(previous, record):
            yield record
        previous = record


def _is_second_mate(one: Record, other: Record) -> bool:
    if one.id == other.id:
        return True
    first, second = _NUMBERED.fullmatch(one.id), _NUMBERED.fullmatch(other.id)
    return bool(first and second and first[1] == second[1] and (first[2], second[2]) == ("1", "2"))


def _is_explicit(second: Record) -> bool:
    return second.name.endswith("/2") or second.id.endswith("/2") or bool(_ILLUMINA_MATE.match(second.comment or ""))
