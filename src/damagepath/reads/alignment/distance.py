"""The Levenshtein distance from a design to a read, with N matching any base."""

import numpy as np

from damagepath.compiled import inner
from damagepath.reads.words import extend


@inner
def any_distance(read: np.ndarray, masks: np.ndarray, target: int, length: int, steps: np.ndarray) -> int:
    """Myers' bit-parallel algorithm, a 64-base word of the target at a time.

    `steps` is scratch space, in which each word hands its last row's changes to the next.
    """
    for j in range(len(read)):
        steps[j] = 1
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
    for j in range(len(read)):
        length += steps[j]
    return length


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
