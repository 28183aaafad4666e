"""Where a design lies in a read, with both ends of each free: the best chain of their exact matches."""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.words import extend, kmer_at

_WORD = 7
_SHORTEST_BLOCK = 8
# Places of one word that are tried. A repeat has more.
_MOST_PLACES = 64
# A jump of any length costs no more than this, so that a long inner loss stays one chain.
_DEAREST_JUMP = 12

# The columns of a block, which is an exact match. SCORE is that of the best chain that ends with it.
IN_READ, IN_DESIGN, SIZE, SCORE, PREVIOUS = range(5)


class Chains(NamedTuple):
    """Scratch space. `latest` and `earlier` link the places of each word in the design, counted from 1."""

    latest: np.ndarray
    earlier: np.ndarray
    blocks: np.ndarray


@kernel
def new_chains(longest_design: int, longest_read: int) -> Chains:
    return Chains(
        np.zeros(4**_WORD, np.int16),
        np.zeros(longest_design + 1, np.int16),
        np.zeros((longest_read // _WORD + 1, 5), np.int64),
    )


@inner
def best_chain(read: np.ndarray, design: np.ndarray, chains: Chains) -> int:
    """The row of `chains.blocks` with which the best chain ends, or -1 if there is none."""
    blocks, best = chains.blocks, -1
    for b in range(_find_blocks(read, design, chains)):
        block = blocks[b]
        block[SCORE], block[PREVIOUS] = block[SIZE], -1
        for a in range(b):
            in_read, in_design = gaps(blocks[a], block)
            overlap = max(0, -in_read, -in_design)
            if overlap >= min(block[SIZE], blocks[a, SIZE]):
                continue
            jump = 0 if in_read == in_design else min(2 + abs(in_read - in_design), _DEAREST_JUMP)
            score = blocks[a, SCORE] + block[SIZE] - overlap - jump - max(min(in_read, in_design), 0) // 4
            if score > block[SCORE]:
                block[SCORE], block[PREVIOUS] = score, a
        if best < 0 or block[SCORE] > blocks[best, SCORE]:
            best = b
    return best


@inner
def gaps(before: np.ndarray, after: np.ndarray) -> tuple[int, int]:
    """The bases between two blocks, in the read and in the design."""
    return after[IN_READ] - before[IN_READ] - before[SIZE], after[IN_DESIGN] - before[IN_DESIGN] - before[SIZE]


@inner
def _find_blocks(read: np.ndarray, design: np.ndarray, chains: Chains) -> int:
    """Walk along the read, taking the longest match at each place, and the nearest diagonal among equals."""
    latest, earlier, blocks = chains
    for i in range(len(design) - _WORD, -1, -1):
        word = kmer_at(design, i, _WORD)
        if word >= 0:
            earlier[i + 1], latest[word] = latest[word], i + 1
    count = j = diagonal = 0
    while j + _WORD <= len(read):
        word = kmer_at(read, j, _WORD)
        place, size, start = int(latest[word]) if word >= 0 else 0, 0, 0
        for _ in range(_MOST_PLACES):
            if place == 0:
                break
            i = place - 1
            reach = extend(design, read, i, j) - i
            if reach > size or (reach == size and abs(i - j - diagonal) < abs(start - j - diagonal)):
                size, start = reach, i
            place = int(earlier[place])
        back = 0
        while size and back < min(start, j) and design[start - back - 1] == read[j - back - 1]:
            back += 1
        if size + back < _SHORTEST_BLOCK:
            j += 1
            continue
        blocks[count, IN_READ], blocks[count, IN_DESIGN], blocks[count, SIZE] = j - back, start - back, size + back
        count, diagonal, j = count + 1, start - j, j + size
    for i in range(len(design) - _WORD + 1):
        latest[max(kmer_at(design, i, _WORD), 0)] = 0
    return count
