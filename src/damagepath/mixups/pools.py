"""Libraries that hold different parts of the design file."""

import numpy as np
from scipy.ndimage import median_filter
from scipy.sparse.csgraph import connected_components

from damagepath.errors import listed
from damagepath.mixups.counts import Counts
from damagepath.warned import Warned

# A design with under this share of a library's usual depth has only stray reads, as from index hopping.
_STRAY = 0.03
# Over what chance would give: the designs that two libraries share, and the changes between present and absent.
_MOST_OVERLAP, _MOST_CHANGES = 0.25, 0.3
_FEWEST, _LEAST_ABSENT, _NEIGHBOURS = 15, 0.15, 15


def own_parts(counts: Counts) -> np.ndarray | None:
    """Whether each design belongs to each library's pool, unless all libraries have the same."""
    thinned, seen = counts.thinned(), counts.reads.any(axis=0).mean()
    if min(counts.reads.shape) < 2 or not _differ(_present(thinned.reads), thinned.reads.shape[1] / seen):
        return None
    present = _present(counts.reads)
    overlap, sizes = _overlaps(present)
    # Libraries are of one pool if most of what either has is in the other, or about as much as their depth allows.
    pools = connected_components(
        overlap > (1 - _LEAST_ABSENT) * np.maximum.outer(sizes, sizes) * _seen_share(counts, present)
    )[1]
    held = np.array([present[pools == pool].any(axis=0) for pool in range(pools.max() + 1)])
    # Where a pool is a stretch of the file, a design that it lacks in between is its own dropout.
    stretches = median_filter(held, (1, _NEIGHBOURS), mode="reflect")
    in_stretches = (stretches & held).sum(axis=1, keepdims=True) > 0.95 * held.sum(axis=1, keepdims=True)
    return (held | (stretches & in_stretches))[pools] if pools.max() else None


def other_pools(counts: Counts, parts: np.ndarray) -> Warned:
    own = (
        f"{name} has reads of {np.count_nonzero(reads[part]):,} of its {part.sum():,} designs"
        for name, reads, part in zip(counts.names, counts.reads, parts, strict=True)
    )
    text = (
        f"The libraries hold different parts of the design file: {listed(own, 6)}. The other designs count as "
        "dropouts, and shares cannot be compared between the parts. Give each pool a run of its own, with its own "
        "designs."
    )
    return Warned.of("other_pool", counts.names, text)


def _usual_depth(reads: np.ndarray) -> np.ndarray:
    """That of the design of a library's median read, which absent designs do not lower, or a flood raise by much."""
    ordered = np.sort(reads, axis=1)[:, : reads.shape[1] - reads.shape[1] // 100]
    sums = ordered.cumsum(axis=1)
    return np.take_along_axis(ordered, (2 * sums < sums[:, -1:]).sum(axis=1, keepdims=True), axis=1)


def _present(reads: np.ndarray) -> np.ndarray:
    return reads >= np.maximum(_STRAY * _usual_depth(reads), 1)


def _seen_share(counts: Counts, present: np.ndarray) -> np.ndarray:
    """Of its own pool, by the shallower of each two libraries. Good's estimate comes from the single reads."""
    seen = 1 - ((counts.reads == 1) & present).sum(axis=1) / np.maximum(present.sum(axis=1), 1)
    return np.minimum.outer(seen, seen)


def _overlaps(present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows = present.astype(np.float32)
    return rows @ rows.T, present.sum(axis=1).astype(float)


def _differ(present: np.ndarray, designs: float) -> bool:
    """Storage and dilution lose designs too, but all over the file, and independently in each tube."""
    present = present[:, present.any(axis=0)]
    (overlap, sizes), count = _overlaps(present), present.shape[1]
    by_chance = np.outer(sizes, sizes) / designs
    if ((overlap < _MOST_OVERLAP * by_chance) & (by_chance >= _FEWEST)).any():
        return True
    changes, by_chance = (present[:, 1:] != present[:, :-1]).sum(axis=1), 2 * sizes * (1 - sizes / count)
    return bool(
        ((changes < _MOST_CHANGES * by_chance) & (by_chance >= _FEWEST) & (sizes < (1 - _LEAST_ABSENT) * count)).any()
    )
