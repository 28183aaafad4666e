"""dorado keeps the two reads that a duplex read was called from, so each such molecule would count three times."""

import re
from collections.abc import Iterable, Iterator

from damagepath.reads.formats.batches import Record
from damagepath.reads.formats.origin import Origin

_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
# A duplex read is named after its parents.
_DUPLEX = re.compile(r"([\w-]+);([\w-]+)")


def may_be_dorados(record: Record) -> bool:
    return bool(_UUID.match(record.id) or "dx:i:" in record.name or _DUPLEX.fullmatch(record.id))


def parents_of(records: Iterable[Record]) -> set[str]:
    return {name for record in records if (found := _DUPLEX.fullmatch(record.id)) for name in found.groups()}


def without_parents(records: Iterable[Record], parents: set[str], origin: Origin) -> Iterator[Record]:
    for record in records:
        if record.id in parents:
            origin.duplex_parents += 1
        else:
            yield record
