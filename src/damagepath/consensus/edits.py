"""Edit distance and alignment, for sequences that differ little.

A letter is a set of bases, with a bit for each of A, C, G and T. Two letters match if they share a base.
"""

from itertools import pairwise

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.bases import Packed

ANY = 15
# The letters by their sets, as IUPAC writes them.
LETTERS = np.frombuffer(b"-ACMGRSVTWYHKDBN", np.uint8)
# The place among A, C, G and T of a letter that is one base; otherwise 4.
BASE = np.array([4, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4], np.uint8)
_SETS = np.full(256, ANY, np.uint8)
_SETS[LETTERS[1:]] = np.arange(1, len(LETTERS))
_NOWHERE = -(1 << 20)


def as_sets(sequences: list[str]) -> Packed:
    text = np.frombuffer("".join(sequences).encode(), np.uint8)
    return Packed(_SETS[text], np.cumsum([0, *map(len, sequences)]))


def as_text(sequences: Packed) -> list[str]:
    text, starts = LETTERS[sequences.bases].tobytes().decode(), sequences.starts.tolist()
    return [text[start:end] for start, end in pairwise(starts)]


@inner
def wavefronts(one: np.ndarray, other: np.ndarray, fronts: np.ndarray) -> int:
    """The edit distance, by Ukkonen's method. For each number of edits, `fronts` gets how far each diagonal reaches."""
    for edits in range(max(len(one), len(other)) + 1):
        for diagonal in range(-edits, edits + 1):
            i = max(_steps(fronts, edits, diagonal)) if edits else 0
            i = min(i, len(one), len(other) - diagonal)
            if i < max(0, -diagonal):
                i = _NOWHERE
            else:
                end = min(len(one), len(other) - diagonal)
                while i < end and one[np.uint64(i)] & other[np.uint64(i + diagonal)]:
                    i += 1
            fronts[edits * edits + edits + diagonal] = i
            if i == len(one) and i + diagonal == len(other):
                return edits
    return max(len(one), len(other))


@inner
def _steps(fronts: np.ndarray, edits: int, diagonal: int) -> tuple[int, int, int]:
    """How far in the first sequence a substitution, a deletion and an insertion would lead."""
    before = edits * edits - edits + diagonal
    changed = fronts[before] + 1 if abs(diagonal) < edits else _NOWHERE
    deleted = fronts[before + 1] + 1 if diagonal + 1 < edits else _NOWHERE
    inserted = fronts[before - 1] + 0 if diagonal - 1 > -edits else _NOWHERE
    return changed, deleted, inserted


@inner
def trace(one: np.ndarray, other: np.ndarray, fronts: np.ndarray, distance: int, edits: np.ndarray) -> None:
    """After `wavefronts`: a row for each edit, with where it begins in each sequence and the bases that it adds."""
    diagonal = len(other) - len(one)
    for count in range(distance, 0, -1):
        changed, deleted, inserted = _steps(fronts, count, diagonal)
        gain = 0 if changed >= max(deleted, inserted) else -1 if deleted >= inserted else 1
        diagonal -= gain
        i = fronts[count * count - count + diagonal]
        edits[count - 1, 0], edits[count - 1, 1], edits[count - 1, 2] = i, i + diagonal, gain


@kernel
def distances(found: Packed, designs: Packed, of_design: np.ndarray) -> np.ndarray:
    """From each sequence to its design. A base that stayed unknown is an error, unless the design allows any there."""
    longest = max(np.diff(found.starts).max(), np.diff(designs.starts).max()) if len(of_design) else 0
    fronts, result = np.empty((longest + 2) ** 2, np.int32), np.empty(len(of_design), np.int32)
    for k, design in enumerate(of_design):
        wanted = designs.bases[designs.starts[design] : designs.starts[design + 1]]
        letters = found.bases[found.starts[k] : found.starts[k + 1]]
        # A fifth bit, which only those two letters have.
        unknown = ANY + 1
        one, other = wanted.copy(), letters.copy()
        for place in range(len(one)):
            one[place] |= unknown if one[place] == ANY else 0
        for place in range(len(other)):
            other[place] = unknown if other[place] == ANY else other[place]
        result[k] = wavefronts(one, other, fronts)
    return result
