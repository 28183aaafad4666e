"""Sites of a design at which an error cannot be seen. They leave both the errors and their denominator.

An error may turn a design into another, or leave it as near to another; a mixed base has no wrong letter; and a design
with very few own bases is no longer known once one of them is wrong.
"""

from dataclasses import dataclass

import numpy as np

from damagepath.compiled import inner, kernel
from damagepath.reads.alignment.calls import HIT, POSITION, TRANSVERSION, TYPE, Calls
from damagepath.reads.alignment.distance import small_distance
from damagepath.reads.alignment.evidence import Evidence
from damagepath.reads.alignment.hits import ASSIGNED, STATUS, TARGET, design_span
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.alignment.seeding import ANY_SEED, RARE_SEED, vote_long
from damagepath.reads.bases import N

# What is hidden at a site.
NOTHING, SUBSTITUTIONS, EVERY_ERROR = range(3)
# One error can make a read of a design as near to a twin, which is up to this far from it.
_TWINS_APART = 2


@dataclass(frozen=True)
class HiddenSites:
    """On the designs' own strand."""

    pool: Pool
    # For each place of `Pool.bases`.
    levels: np.ndarray
    # Rows of start, end and level; those of design d are `stretches[first[d] : first[d + 1]]`.
    stretches: np.ndarray
    first: np.ndarray
    designs_with_twins: int

    @classmethod
    def of(cls, pool: Pool, evidence: Evidence) -> "HiddenSites":
        # numpy's zeros take no memory until they are written, and most pools hide nothing.
        levels, lengths = np.zeros(pool.starts[-1], np.uint8), np.diff(pool.starts)
        _mark_twin_sites(pool, levels)
        twinned = int(np.count_nonzero(np.maximum.reduceat(levels, pool.starts[:-1])))
        if pool.bases.max() == N:
            levels[pool.bases[: len(levels)] == N] |= SUBSTITUTIONS
        unforgiving = evidence.most_errors[np.diff(evidence.own_before[pool.starts])] <= 0
        if unforgiving.any():
            levels[np.repeat(unforgiving, lengths) & (np.diff(evidence.own_before) > 0)] = EVERY_ERROR
        places = np.flatnonzero(levels)
        target = np.searchsorted(pool.starts, places, "right") - 1
        places, target = places[target & 1 == 0], target[target & 1 == 0]
        level, position = np.minimum(levels[places], EVERY_ERROR), places - pool.starts[target]
        begins = (np.diff(places, prepend=-2) != 1) | (np.diff(level, prepend=0) != 0)
        stretches = np.column_stack([position[begins], position[np.roll(begins, -1)] + 1, level[begins]])
        return cls(pool, levels, stretches, np.searchsorted(target[begins], np.arange(0, len(lengths) + 1, 2)), twinned)

    def visible(self, calls: Calls, hits: np.ndarray) -> Calls:
        """Without the substitutions and blanks at hidden sites. The few indels that do show there stay."""
        if not len(self.stretches):
            return calls
        (errors, blanks), origin = calls, self.pool.starts[hits[:, TARGET] & ~1]
        level = self.levels[origin[errors[:, HIT]] + errors[:, POSITION].clip(0)]
        kept = self.levels[origin[blanks[:, 0]] + blanks[:, 1]] == NOTHING
        return Calls(errors[(level == NOTHING) | (errors[:, TYPE] > TRANSVERSION)], blanks[kept])

    def in_reads(self, hits: np.ndarray) -> np.ndarray:
        """Rows of the hit, start, end and level of each hidden stretch that an assigned read spans."""
        rows = np.flatnonzero(hits[:, STATUS] == ASSIGNED) if len(self.stretches) else np.empty(0, int)
        design = hits[rows, TARGET] >> 1
        count = np.diff(self.first)[design]
        own = np.repeat(self.first[design] - count.cumsum() + count, count) + np.arange(count.sum())
        first, last = (np.repeat(edge, count) for edge in design_span(hits[rows], np.diff(self.pool.starts)[::2]))
        start, end, level = self.stretches[own].T
        found = np.array([np.repeat(rows, count), np.maximum(start, first), np.minimum(end, last), level])
        return found[:, found[1] < found[2]].T


@kernel
def _mark_twin_sites(pool: Pool, levels: np.ndarray) -> None:
    targets = len(pool.limits)
    votes, voted = np.zeros(targets, np.int16), np.empty(targets, np.int32)
    steps, seeds = np.empty(2 * _TWINS_APART + 3, np.int64), pool.long_seeds
    for target in range(0, targets, 2):
        design = pool.bases[pool.starts[target] : pool.starts[target + 1]]
        count, used, _ = vote_long(design, seeds, seeds.k, RARE_SEED, votes, voted)
        needed = used - _TWINS_APART
        if needed < 1:  # a twin might lack every rare seed
            votes[voted[:count]] = 0
            step = seeds.k if len(design) >= (_TWINS_APART + 1) * seeds.k else 1
            count, used, _ = vote_long(design, seeds, step, ANY_SEED, votes, voted)
            needed = used - _TWINS_APART if step > 1 else 1
        for other in voted[:count]:
            if other >> 1 != target >> 1 and votes[other] >= needed:
                twin = pool.bases[pool.starts[other] : pool.starts[other + 1]]
                distance = small_distance(design, twin, _TWINS_APART, steps)
                if 0 < distance <= _TWINS_APART:
                    _mark(design, twin, distance, levels[pool.starts[target] : pool.starts[target + 1]])
            votes[other] = 0


@inner
def _mark(design: np.ndarray, twin: np.ndarray, distance: int, levels: np.ndarray) -> None:
    """The two differ where their common start ends, and where their common end begins."""
    shorter, before, after = min(len(design), len(twin)), 0, 0
    while before < shorter and design[before] == twin[before]:
        before += 1
    while after < shorter and design[len(design) - 1 - after] == twin[len(twin) - 1 - after]:
        after += 1
    first, last = min(before, len(design) - 1), max(len(design) - 1 - after, 0)
    changed = 0
    for k in range(shorter):
        changed += design[k] != twin[k]
    level = SUBSTITUTIONS if len(design) == len(twin) and changed == distance == _TWINS_APART else EVERY_ERROR
    levels[first], levels[last] = levels[first] | level, levels[last] | level
    # They overlap where an indel could lie anywhere in a repeat.
    for k in range(last, first):
        levels[k] |= level
