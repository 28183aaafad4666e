"""The Levenshtein distance from a design to every prefix of a read, with N matching any base."""

import numpy as np

from damagepath.compiled import inner


@inner
def prefix_steps(read: np.ndarray, masks: np.ndarray, target: int, length: int, steps: np.ndarray) -> None:
    """Myers' bit-parallel algorithm, a 64-base word of the target at a time.

    The distance from the whole target to `read[:j]` is then `length + steps[:j].sum()`.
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
