"""The memory that one consensus is made in."""

from typing import NamedTuple

import numpy as np

# The columns of `votes` and `gains`: the four bases and an unknown one, the same inserted before it, and a deletion.
INSERTED, DELETED = 5, 10
# The most diagonals that a read is followed along.
WIDEST = 64


class Scratch(NamedTuple):
    draft: np.ndarray
    spare: np.ndarray
    fronts: np.ndarray
    edits: np.ndarray
    # Of each read from the draft.
    distances: np.ndarray
    votes: np.ndarray
    forward: np.ndarray
    backward: np.ndarray
    # By how much each single edit multiplies the chance of all reads, and of the one that it suits best.
    gains: np.ndarray
    support: np.ndarray
    sums: np.ndarray

    @classmethod
    def of(cls, longest: int, reads: int) -> "Scratch":
        room = longest + WIDEST
        letters, paths = np.zeros((2, room), np.uint8), np.zeros((2, room + 2, WIDEST + 2))
        gains, votes = np.zeros((2, room + 1, DELETED + 1)), np.zeros((room + 1, DELETED + 1), np.int32)
        fronts, edits = np.zeros((room + 2) ** 2, np.int32), np.zeros((room + 1, 3), np.int64)
        distances = np.zeros(reads, np.int64)
        return cls(
            letters[0],
            letters[1],
            fronts,
            edits,
            distances,
            votes,
            paths[0],
            paths[1],
            gains[0],
            gains[1],
            np.zeros(DELETED),
        )
