"""Base qualities: masking by them, and the letters and quality of each error."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from damagepath.compiled import kernel
from damagepath.reads.alignment.calls import HIT, IN_READ, INSERTION, LENGTH, POSITION, TRANSVERSION, TYPE
from damagepath.reads.alignment.distance import small_distance
from damagepath.reads.alignment.hits import ASSIGNED, DISTANCE, END, FIRST, LAST, MANY_N, START, STATUS, TARGET
from damagepath.reads.bases import N, Packed
from damagepath.reads.words import ONE_IN_EACH_BYTE, count_n, word_at

PHRED_OFFSET = 33
# Qualities run from 0 to one below this.
QUALITY_LEVELS = 256 - PHRED_OFFSET
NO_QUALITY = -1


class Qualities(NamedTuple):
    """The FASTQ letters of each read's qualities, end to end. A read without qualities has none."""

    letters: np.ndarray
    starts: np.ndarray


class Spelling(NamedTuple):
    ref: pa.Array
    alt: pa.Array
    quality: np.ndarray


def pack_qualities(qualities: pa.Array) -> Qualities:
    _, offsets, text = qualities.buffers()
    starts = np.frombuffer(offsets, np.int32)[qualities.offset :][: len(qualities) + 1].astype(np.int64)
    return Qualities(np.frombuffer(memoryview(text or b"").toreadonly(), np.uint8), starts)


@kernel
def mask(reads: Packed, qualities: Qualities, lowest: int, hits: np.ndarray, targets: Packed) -> None:
    """Turn the poor bases of assigned reads into N, and measure them again.

    This follows assignment, because a poor base is mostly right and still helps to find the design.
    """
    reach = np.empty(2 * np.diff(targets.starts).max() + 3, np.int64)
    for index, hit in enumerate(hits):
        letters = qualities.letters[qualities.starts[index] : qualities.starts[index + 1]]
        if hit[STATUS] != ASSIGNED or len(letters) == 0:
            continue
        insert = reads.bases[reads.starts[index] + hit[START] : reads.starts[index] + hit[END]]
        for j in range(len(insert)):
            if letters[hit[START] + j] < lowest + PHRED_OFFSET:
                insert[j] = N
        design = targets.bases[targets.starts[hit[TARGET]] :][hit[FIRST] : hit[LAST]]
        hit[DISTANCE] = small_distance(design, insert, hit[DISTANCE], reach)
        if 2 * count_n(insert) > len(insert):
            hit[STATUS] = MANY_N


@kernel
def count_qualities(reads: Packed, qualities: Qualities, hits: np.ndarray) -> np.ndarray:
    """The known bases of each quality in the assigned inserts."""
    counts = np.zeros(PHRED_OFFSET + QUALITY_LEVELS, np.int64)
    for index in range(len(hits)):
        if hits[index, STATUS] != ASSIGNED or qualities.starts[index] == qualities.starts[index + 1]:
            continue
        j, stop = qualities.starts[index] + hits[index, START], qualities.starts[index] + hits[index, END]
        shift = reads.starts[index] - qualities.starts[index]
        while j < stop:
            letter = np.int64(qualities.letters[j])
            # Most sequencers give long runs of one quality.
            if (
                j + 8 <= stop
                and word_at(qualities.letters, j) == letter * ONE_IN_EACH_BYTE
                and not word_at(reads.bases, j + shift) & N * ONE_IN_EACH_BYTE
            ):
                counts[letter] += 8
                j += 8
            else:
                counts[letter] += reads.bases[j + shift] != N
                j += 1
    return counts[PHRED_OFFSET:]


def spell(reads: Packed, qualities: Qualities, hits: np.ndarray, errors: np.ndarray, targets: Packed) -> Spelling:
    """The design's and the read's bases at each error, and the lowest quality of the latter.

    A deletion has no base of its own, and takes the lower quality of the two beside it.
    """
    ref, alt, quality = _spell(reads, qualities, hits, errors, targets)
    texts = (
        pa.StringArray.from_buffers(len(errors), pa.py_buffer(starts), pa.py_buffer(text))
        for text, starts in (ref, alt)
    )
    return Spelling(next(texts), next(texts), quality)


@kernel
def _spell(
    reads: Packed, qualities: Qualities, hits: np.ndarray, errors: np.ndarray, targets: Packed
) -> tuple[Packed, Packed, np.ndarray]:
    alphabet, complement = np.array([65, 67, 71, 84, 78], np.uint8), np.array([84, 71, 67, 65, 78], np.uint8)
    size = errors[:, LENGTH].sum()
    ref, ref_starts = np.empty(size, np.uint8), np.zeros(len(errors) + 1, np.int32)
    alt, alt_starts = np.empty(size, np.uint8), np.zeros(len(errors) + 1, np.int32)
    quality = np.empty(len(errors), np.int32)
    for k in range(len(errors)):
        index, kind, length = errors[k, HIT], errors[k, TYPE], errors[k, LENGTH]
        target, start, end = hits[index, TARGET], hits[index, START], hits[index, END]
        in_design = 0 if kind == INSERTION else length
        in_read = length if kind <= TRANSVERSION or kind == INSERTION else 0
        for i in range(in_design):
            ref[ref_starts[k] + i] = alphabet[targets.bases[targets.starts[target & ~1] + errors[k, POSITION] + i]]
        lowest, rated = QUALITY_LEVELS, qualities.starts[index] < qualities.starts[index + 1]
        for j in range(0 if in_read else -1, max(in_read, 1)):
            at = end - 1 - errors[k, IN_READ] - j if target & 1 else start + errors[k, IN_READ] + j
            if in_read:
                base = reads.bases[reads.starts[index] + at]
                alt[alt_starts[k] + j] = complement[base] if target & 1 else alphabet[base]
            if rated and start <= at < end:
                lowest = min(lowest, qualities.letters[qualities.starts[index] + at] - PHRED_OFFSET)
        quality[k] = lowest if rated else NO_QUALITY
        ref_starts[k + 1], alt_starts[k + 1] = ref_starts[k] + in_design, alt_starts[k] + in_read
    return Packed(ref, ref_starts), Packed(alt, alt_starts), quality
