"""The distance of a partly read insert, completed by a draw of the errors that its unknown bases had.

Scaling the distance, or its threshold, would not do: with three errors allowed, rounding decides which reads are
past it. A draw from the fitted model gives whole-insert distances of the right distribution. docs/layout.md has
the model.
"""

from dataclasses import dataclass

import numpy as np

# An oligo with no more than this share of its bases unknown in a library counts as wholly read.
NEGLIGIBLE_SHARE = 0.005
# At each position, the library's mean rate weighs as much as this many reads.
_PRIOR_READS = 200
# Bounds on the variance of a gamma factor with mean 1.
_VARIANCES = (1e-4, 20.0)


@dataclass(frozen=True)
class PartReads:
    """Assigned reads with unknown bases. Each has read `design[first:last]`, but for its `blanks`."""

    read: np.ndarray
    design: np.ndarray
    distance: np.ndarray
    events: np.ndarray
    first: np.ndarray
    last: np.ndarray
    blanks: np.ndarray


@dataclass(frozen=True)
class Damage:
    """What all assigned reads of a library show."""

    # For each design.
    lengths: np.ndarray
    reads: np.ndarray
    events: np.ndarray
    squared_events: np.ndarray
    # For each position, the events and the reads that have it.
    events_at: np.ndarray
    reads_at: np.ndarray
    # The share of the events that are substitutions, and the number of events of each size.
    substitution_share: float
    sizes: np.ndarray


def hidden_edits(parts: PartReads, damage: Damage, rng: np.random.Generator) -> np.ndarray:
    """For each partly read insert, a draw of the edits in its unknown bases."""
    lengths, count = damage.lengths[parts.design], len(damage.lengths)
    if damage.events.sum() == 0:
        return np.zeros(len(lengths), dtype=int)
    mean = damage.events_at.sum() / damage.reads_at.sum()
    # A position that few reads reach tells nothing: at a fixed read length, only those with deletions get there.
    could_reach = np.bincount(damage.lengths, damage.reads)[::-1].cumsum()[::-1][1:]
    own_rate = (damage.events_at + _PRIOR_READS * mean) / (damage.reads_at + _PRIOR_READS)
    # The events expected of a usual read, from the design's start up to each position.
    up_to = np.append(0, np.where(2 * damage.reads_at > could_reach, own_rate, mean).cumsum())
    whole = up_to[damage.lengths]
    unread = up_to[parts.first] + up_to[lengths] - up_to[parts.last]
    # An N still shows that a base is there, so it hides only a substitution.
    blank = parts.blanks * mean * damage.substitution_share
    seen = np.maximum(whole[parts.design] - unread - blank, 0)

    def by_design(power: int) -> np.ndarray:
        return damage.reads * whole**power + np.bincount(
            parts.design, seen**power - whole[parts.design] ** power, count
        )

    expected, squared = by_design(1), by_design(2)
    scale = damage.events.sum() / expected.sum()
    between_reads = (damage.events**2 - damage.squared_events).sum() / max((expected**2 - squared).sum(), 1e-9)
    within_reads = (damage.squared_events - damage.events).sum() / squared.sum()
    oligo_variance = np.clip(between_reads / scale**2 - 1, *_VARIANCES)
    read_variance = np.clip(within_reads / scale**2 / (1 + oligo_variance) - 1, *_VARIANCES)

    # Errors that cluster in reads say less about their oligo.
    clustering = 1 + read_variance * scale * squared / np.maximum(expected, 1e-9)
    shape, rate = 1 / oligo_variance + damage.events / clustering, 1 / oligo_variance + scale * expected / clustering
    oligo = scale * rng.gamma(shape, 1 / rate)[parts.design]
    factor = oligo * rng.gamma(1 / read_variance + parts.events, 1 / (1 / read_variance + oligo * seen))
    events = rng.poisson(factor * unread)
    sizes = rng.choice(len(damage.sizes), events.sum(), p=damage.sizes / damage.sizes.sum())
    edits = np.bincount(np.repeat(np.arange(len(events)), events), sizes, len(events)).astype(int)
    edits = np.minimum(edits, lengths - parts.last + parts.first) + rng.poisson(factor * blank)
    unknown = np.bincount(parts.design, lengths - parts.last + parts.first + parts.blanks, count)
    return edits * (unknown > NEGLIGIBLE_SHARE * damage.reads * damage.lengths)[parts.design]
