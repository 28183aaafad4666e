"""An aligned batch as rows of the tables that have one for each read, error, fragment or unknown stretch."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.reads.alignment.aligner import Aligned
from damagepath.reads.alignment.calls import HIT, LENGTH, PLACEMENTS, POSITION, TYPE
from damagepath.reads.alignment.fragments import KINDS
from damagepath.reads.alignment.hits import ASSIGNED, DISTANCE, END, START, STATUS, STATUSES, TARGET, design_span
from damagepath.reads.alignment.qualities import NO_QUALITY

_STRANDS = pa.array(["+", "-"])
_UNKNOWN = pa.array(["unread", "blank", "hides_substitutions", "hides_errors"])


class Origins(NamedTuple):
    """Of each insert: the index of the read that it was cut from, and where its piece begins in that."""

    record: np.ndarray
    start: np.ndarray


class Rows(NamedTuple):
    """Each field is named as its table."""

    alignments: pa.RecordBatch
    errors: pa.RecordBatch
    fragments: pa.RecordBatch
    unknown: pa.RecordBatch


def as_rows(reads: np.ndarray, origins: Origins, aligned: Aligned, names: pa.Array, lengths: np.ndarray) -> Rows:
    """`reads` has each read's index in its library, and `names` and `lengths` are the designs'."""
    hits, calls, broken = aligned.hits, aligned.errors, aligned.fragments
    unassigned, design = hits[:, STATUS] != ASSIGNED, hits[:, TARGET] >> 1
    first, last = design_span(hits, lengths)

    def if_assigned(values: np.ndarray) -> pa.Array:
        return pa.array(values.astype(np.int32), mask=unassigned)

    alignments = {
        "read": reads,
        "status": _coded(hits[:, STATUS], pa.array(STATUSES)),
        "oligo": _coded(if_assigned(design), names),
        "strand": _coded(if_assigned(hits[:, TARGET] & 1), _STRANDS),
        "distance": if_assigned(hits[:, DISTANCE]),
        "start": if_assigned(hits[:, START] + origins.start),
        "end": if_assigned(hits[:, END] + origins.start),
        "design_start": if_assigned(first),
        "design_end": if_assigned(last),
        "record": origins.record,
    }
    errors = {
        "read": reads[calls[:, HIT]],
        "oligo": _coded(design[calls[:, HIT]], names),
        "type": _coded(calls[:, TYPE], pa.array(ERROR_TYPES)),
        "position": calls[:, POSITION],
        "length": calls[:, LENGTH],
        "placements": calls[:, PLACEMENTS],
        "ref": aligned.spelling.ref,
        "alt": aligned.spelling.alt,
        "quality": pa.array(aligned.spelling.quality, mask=aligned.spelling.quality == NO_QUALITY),
    }
    fragments = {
        "read": reads[broken.read],
        "oligo": names.take(pa.array(broken.target >> 1, mask=broken.shared)),
        "strand": _coded(broken.target & 1, _STRANDS),
        "kind": pa.array(KINDS).take(broken.kind),
        "start": broken.start,
        "end": broken.end,
    }
    late, early = np.flatnonzero(~unassigned & (first > 0)), np.flatnonzero(~unassigned & (last < lengths[design]))
    stretches = np.hstack(
        [
            [late, 0 * late, first[late], 0 * late],
            [early, last[early], lengths[design[early]], 0 * early],
            _runs(*aligned.blanks.T),
            aligned.hidden.T + np.array([[0], [0], [0], [1]]),
        ]
    )
    hit, start, end, kind = stretches[:, np.lexsort(stretches[1::-1])]
    unknown = {
        "read": reads[hit],
        "oligo": names.take(design[hit]),
        "kind": _UNKNOWN.take(kind),
        "start": start,
        "end": end,
    }
    return Rows(*map(pa.record_batch, (alignments, errors, fragments, unknown)))


def _runs(hit: np.ndarray, position: np.ndarray) -> list[np.ndarray]:
    """Blanks side by side, as one stretch each."""
    begins = (np.diff(hit, prepend=-1) != 0) | (np.diff(position, prepend=-2) != 1)
    return [hit[begins], position[begins], position[np.roll(begins, -1)] + 1, np.ones(begins.sum(), dtype=int)]


def _coded(indices: np.ndarray | pa.Array, values: pa.Array) -> pa.Array:
    return pa.DictionaryArray.from_arrays(pa.array(indices).cast(pa.int32()), values, safe=False)
