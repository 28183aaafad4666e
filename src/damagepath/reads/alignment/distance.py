"""The Levenshtein distance from a design to a read, with N matching any base."""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.words import extend

# The largest distance whose band of diagonals fits one machine word.
_WIDEST_BAND = 62


@inner
def bounded_distance(
    read: np.ndarray, masks: np.ndarray, target: int, length: int, most: int, steps: np.ndarray
) -> int:
    """The distance if it is at most `most`, and otherwise more than that. `steps` is scratch space.

    Hyyro's form of Myers' algorithm keeps a band of diagonals in one word. The distance never falls along the
    diagonal on which the alignment ends, so a read of another design is given up early.
    """
    if most > _WIDEST_BAND:
        _last_row(read, masks, target, length, 1, steps)
        for j in range(len(read)):
            length += steps[j]
        return length
    excess = length - len(read)
    distance, final = abs(excess), (most + excess) // 2
    if distance > most:
        return distance
    # Bit `final` is that diagonal. Above the design's first base, the first column counts down to 0.
    plus = -1 << (final - excess)
    minus, last_word = ~plus, (length - 1) >> 6
    for j in range(len(read)):
        place, base = j + excess - final, read[j]
        if place < 0:
            equal = masks[target, 0, base] << -place
        else:
            word, bit = place >> 6, place & 63
            equal = _shifted_down(masks[target, word, base], bit)
            equal |= masks[target, min(word + 1, last_word), base] << 1 << (63 - bit)
        same = (((equal & plus) + plus) ^ plus) | equal | minus
        distance += ~same >> final & 1
        if distance > most:
            break
        up, down, same = minus | ~(same | plus), plus & same, _shifted_down(same, 1)
        plus, minus = down | ~(same | up), same & up
    return distance


@inner
def _shifted_down(word: int, bits: int) -> int:
    return int(np.int64(np.uint64(word) >> np.uint64(bits)))


@inner
def distance_within(read: np.ndarray, masks: np.ndarray, target: int, length: int, steps: np.ndarray) -> int:
    """The distance to the stretch of the read that is nearest. `steps` is scratch space."""
    _last_row(read, masks, target, length, 0, steps)
    nearest = distance = length
    for j in range(len(read)):
        distance += steps[j]
        nearest = min(nearest, distance)
    return nearest


@inner
def _last_row(read: np.ndarray, masks: np.ndarray, target: int, length: int, lead: int, steps: np.ndarray) -> None:
    """Myers' bit-parallel algorithm, a 64-base word of the target at a time. A base before the target costs `lead`.

    In `steps` each word hands its last row's changes to the next.
    """
    for j in range(len(read)):
        steps[j] = lead
    for word in range((length + 63) >> 6):
        last = min(length - 64 * word, 64) - 1
        plus, minus = -1, 0
        for j in range(len(read)):
            down_in, up_in = int(steps[j] < 0), int(steps[j] > 0)
            equal = masks[target, word, read[j]]
            vertical = equal | minus
            equal |= down_in
            horizontal = (((equal & plus) + plus) ^ plus) | equal
            up, down = minus | ~(horizontal | plus), plus & horizontal
            steps[j] = (up >> last & 1) - (down >> last & 1)
            up, down = up << 1 | up_in, down << 1 | down_in
            plus, minus = down | ~(vertical | up), up & vertical


@inner
def small_distance(design: np.ndarray, insert: np.ndarray, most: int, reach: np.ndarray) -> int:
    """The distance if it is at most `most`, and otherwise more than that, by Ukkonen's diagonals.

    For the few errors of a usual read this is several times faster. `reach` is scratch space.
    """
    growth, middle = len(insert) - len(design), most + 1
    if abs(growth) > most:
        return most + 1
    for diagonal in range(2 * most + 3):
        reach[diagonal] = -2
    reach[middle] = -1
    for distance in range(most + 1):
        low = max(-distance, growth - most + distance)
        before = reach[middle + low - 1]
        for diagonal in range(low, min(distance, growth + most - distance) + 1):
            here = reach[middle + diagonal]
            i = min(max(here + 1, before, reach[middle + diagonal + 1] + 1), len(design), len(insert) - diagonal)
            reach[middle + diagonal], before = extend(design, insert, i, i + diagonal), here
        if reach[middle + growth] == len(design):
            return distance
    return most + 1
