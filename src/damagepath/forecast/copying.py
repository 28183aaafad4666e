"""From designs to molecules, and from those to reads.

A molecule's errors follow from a seed of its own, so each of its reads makes it anew, and none is kept in memory.
"""

from typing import NamedTuple

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.consensus.edits import BASE
from damagepath.reads.bases import Packed

# In the order of `GROUPS`.
_DELETION, _SUBSTITUTION, _INSERTION = range(3)
# A law is a table of so many equally likely values.
CHOICES = 4096
LONGEST_INSERTION = 30


class Habits(NamedTuple):
    """How a library's errors look. The tables have `CHOICES` columns."""

    # For each group, the share of its errors that are the molecules'.
    molecular: np.ndarray
    # What multiplies the rates of one molecule, or of one read.
    frailty: np.ndarray
    # Lengths. Those of deletions have a row for each stretch of the design, since long ones spare the primers.
    deleted: np.ndarray
    inserted: np.ndarray
    # A row for each base: what it turns into, and what is inserted after it.
    turned_into: np.ndarray
    followed_by: np.ndarray
    # A row for the bases that were called rightly, and one for the sequencer's mistakes.
    qualities: np.ndarray
    # The share of broken molecules; and in rows, where their stretch starts and ends, and whether it is the lost one.
    broken: float
    breaks: np.ndarray


class Copied(NamedTuple):
    letters: np.ndarray
    qualities: np.ndarray
    starts: np.ndarray


@inner
def _next(state: np.ndarray) -> np.uint64:
    """SplitMix64, which starts well from any seed."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inner
def _uniform(state: np.ndarray) -> float:
    return float(_next(state) >> np.uint64(11)) / 2.0**53


@inner
def _choice(state: np.ndarray) -> np.uint64:
    return _next(state) % np.uint64(CHOICES)


@kernel
def copy(designs: Packed, hazards: np.ndarray, chosen: np.ndarray, seeds: np.ndarray, habits: Habits) -> Copied:
    """A read of each `chosen` design. `seeds` has its molecule's and its own.

    `hazards` adds up the rates of each group of errors at each base, from 0.
    """
    lengths = np.diff(designs.starts)
    room = 2 * lengths[chosen].sum()
    found = Copied(np.empty(room, np.uint8), np.empty(room, np.uint8), np.zeros(len(chosen) + 1, np.int64))
    # For each base of the design: what it has become, or 0; whether the sequencer changed it; and the bases after it.
    sites = np.empty((3, lengths.max()), np.int64)
    state, filled = np.empty(1, np.uint64), 0
    for k, design in enumerate(chosen):
        first, length = designs.starts[design], lengths[design]
        state[0] = seeds[k, 0]
        for i in range(length):
            letter = designs.bases[first + i]
            while BASE[letter] > 3:  # a mixed base
                base = np.uint8(1 << np.int64(_choice(state) % np.uint64(4)))
                letter = base if base & letter else letter
            sites[0, i], sites[1, i], sites[2, i] = letter, 0, 0
        own = hazards[3 * first : 3 * (first + length) + 1]
        _damage(own, False, habits, state, sites)
        state[0] = seeds[k, 1]
        _damage(own, True, habits, state, sites)
        if _uniform(state) < habits.broken:
            start, end, lost = habits.breaks[:, _choice(state)]
            for i in range(length):
                if (start <= (i + 0.5) / length < end) == (lost > 0):
                    sites[0, i] = sites[2, i] = 0
        filled = _write(length, sites, habits, state, found, filled)
        found.starts[k + 1] = filled
    return Copied(found.letters[:filled], found.qualities[:filled], found.starts)


@inner
def _damage(hazards: np.ndarray, by_sequencer: bool, habits: Habits, state: np.ndarray, sites: np.ndarray) -> None:
    """Errors fall as a Poisson process, and each is this stage's by its share."""
    frailty, reached, cell, length = habits.frailty[_choice(state)], hazards[0], 0, len(hazards) // 3
    while (reached := reached - np.log1p(-_uniform(state)) / frailty) < hazards[-1]:
        while hazards[cell + 1] <= reached:
            cell += 1
        site, group = cell // 3, cell % 3
        if (_uniform(state) < habits.molecular[group]) == by_sequencer:
            continue
        if group == _DELETION:
            size = min(habits.deleted[site * len(habits.deleted) // length, _choice(state)], length // 3)
            for i in range(min(site, length - size), min(site + size, length)):
                sites[0, i] = 0
        elif group == _INSERTION:
            sites[2, site] = habits.inserted[_choice(state)]
            # The bases must be the same in every copy, so their seed stands beside their number.
            sites[2, site] |= np.int64(_next(state) >> np.uint64(9)) << 8
        elif sites[0, site]:
            sites[0, site] = 1 << habits.turned_into[BASE[sites[0, site]], _choice(state)]
            sites[1, site] = by_sequencer


@inner
def _write(length: int, sites: np.ndarray, habits: Habits, state: np.ndarray, found: Copied, filled: int) -> int:
    base, end = 0, filled + 2 * length
    for i in range(length):
        if sites[0, i]:
            base = int(BASE[sites[0, i]])
            found.letters[filled], found.qualities[filled] = sites[0, i], habits.qualities[sites[1, i], _choice(state)]
            filled += 1
        if sites[2, i]:
            kept, state[0] = state[0], np.uint64(sites[2, i])
            for _ in range(min(sites[2, i] & 255, end - filled - (length - i))):
                base = habits.followed_by[base, _choice(state)]
                found.letters[filled], found.qualities[filled] = 1 << base, habits.qualities[0, _choice(state)]
                filled += 1
            state[0] = kept
    return filled
