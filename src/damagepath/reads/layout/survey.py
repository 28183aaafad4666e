"""What a sample of a library shows at each end of its reads, before anything is assumed of them."""

from dataclasses import dataclass

import numpy as np

from damagepath.reads.layout.model import SIDES, is_head


@dataclass(frozen=True)
class Ends:
    """One side of the surveyed reads of one strand."""

    # Where each stands in the survey.
    rows: np.ndarray
    # Bases of the design, and of the read, beyond the outermost match.
    missing: np.ndarray
    overhang: np.ndarray


@dataclass(frozen=True)
class Survey:
    reads: list[str]
    qualities: list[str | None]
    read_length: np.ndarray
    design_length: np.ndarray
    # The read's bases less the design's, between the outermost matches.
    growth: np.ndarray
    # Insertions for each base, away from the ends.
    insertion_rate: float
    sides: list[Ends]

    def clean(self, side: int, cropped: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows of the reads that match their design right up to this end, and the bases that they have beyond."""
        ends = self.sides[side]
        reaches = ends.missing <= cropped
        return ends.rows[reaches], (ends.overhang + (cropped - ends.missing) * (ends.overhang > 0))[reaches]

    def flanks(self, side: int, cropped: int) -> list[str]:
        """Those bases, written outwards from the insert."""
        rows, overhang = self.clean(side, cropped)
        pairs = zip((self.reads[row] for row in rows.tolist()), overhang.tolist(), strict=True)
        return [read[:size][::-1] if is_head(side) else read[len(read) - size :] for read, size in pairs]


def survey_ends(
    reads: list[str],
    qualities: list[str | None],
    strand: np.ndarray,
    in_read: tuple[np.ndarray, np.ndarray],
    in_design: tuple[np.ndarray, np.ndarray],
    design_length: np.ndarray,
    insertions: int,
) -> Survey:
    """The stretches `in_read` and `in_design` match each other, with the design turned to the read's strand."""
    (start, end), (first, last) = in_read, in_design
    read_length = np.array(list(map(len, reads)), dtype=int)
    sides = []
    for side in SIDES:
        rows = np.flatnonzero(strand == side >> 1)
        missing, overhang = (first, start) if is_head(side) else (design_length - last, read_length - end)
        sides.append(Ends(rows, missing[rows], overhang[rows]))
    rate = insertions / max((last - first).sum(), 1)
    return Survey(reads, qualities, read_length, design_length, (end - start) - (last - first), rate, sides)


def commonest(values: np.ndarray) -> tuple[int, float]:
    """The mode of some counts, and its share."""
    if len(values) == 0:
        return 0, 0.0
    counts = np.bincount(values)
    return int(counts.argmax()), counts.max() / len(values)
