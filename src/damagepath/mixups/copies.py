"""Libraries that are closer than independent sampling allows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import chdtr

from damagepath.errors import listed
from damagepath.mixups.counts import Counts, squared_distances
from damagepath.warned import Warned

# For all pairs together.
_LEVEL = 0.001
_MOST_DISPERSION, _IDENTICAL = 0.95, 0.02


@dataclass(frozen=True)
class Closeness:
    """For each pair of libraries."""

    # How far their shares differ, over what sampling alone gives.
    dispersion: np.ndarray
    too_close: np.ndarray

    @property
    def identical(self) -> np.ndarray:
        return self.too_close & (self.dispersion < _IDENTICAL)


@np.errstate(divide="ignore", invalid="ignore")
def closeness(counts: Counts) -> Closeness:
    """A library that is the part f of another has a dispersion of (1 - f) / (1 + f)."""
    counts = counts.thinned()
    usual, count = counts.shares.mean(axis=0), len(counts.reads)
    noise = counts.shares / counts.totals / usual
    # The square of each design's noise, without what a count's own noise adds to it.
    squares = (noise * (counts.reads - 1) / counts.totals**2 / usual).sum(axis=1)
    expected = np.add.outer(noise.sum(axis=1), noise.sum(axis=1))
    df = expected**2 / (np.add.outer(squares, squares) + 2 * noise @ noise.T)
    dispersion = squared_distances(counts.shares / np.sqrt(usual)) / expected * df / (df - 1)
    sure = chdtr(df - 1, (df - 1) * dispersion) * count * (count - 1) / 2 < _LEVEL
    return Closeness(dispersion, sure & (dispersion < _MOST_DISPERSION) & ~np.eye(count, dtype=bool))


def same_files(names: list[str], checksums: Mapping[str, set[str]]) -> np.ndarray:
    """Libraries with a file in common. Samples that are drawn from one large file need not be close."""
    owners: dict[str, list[int]] = {}
    for k, name in enumerate(names):
        for checksum in checksums.get(name, ()):
            owners.setdefault(checksum, []).append(k)
    shared = np.zeros((len(names), len(names)), bool)
    for rows in owners.values():
        shared[np.ix_(rows, rows)] = True
    return shared & ~np.eye(len(names), dtype=bool)


def copies(counts: Counts, linked: np.ndarray, dispersion: np.ndarray) -> tuple[dict[str, str], list[Warned]]:
    """Each replicate that is a copy, with the deeper one that stands for it; and a warning for each set of copies."""
    names, sets, copy_of, found = counts.names, connected_components(linked)[1], dict[str, str](), []
    for number in np.flatnonzero(np.bincount(sets) > 1):
        rows = sorted(np.flatnonzero(sets == number).tolist(), key=lambda row: -counts.totals[row, 0])
        first = {counts.groups[row]: row for row in reversed(rows)}
        surplus = {names[row]: names[first[counts.groups[row]]] for row in rows if row not in first.values()}
        least, named = (
            np.nanmin(np.where(linked, dispersion, np.inf)[np.ix_(rows, rows)]),
            [names[k] for k in sorted(rows)],
        )
        evidence = "They have a file in common"
        if least < _MOST_DISPERSION:
            evidence = f"Their counts differ by {least:.0%} of the variance that sampling alone gives"
        effect = (
            f" As replicates they would narrow every interval, so the comparisons leave out {listed(surplus)}."
            * bool(surplus)
        )
        effect += " They have different times or conditions, so at least one label is wrong." * (len(first) > 1)
        text = f"Libraries {listed(named)} hold the same reads, in whole or in part. {evidence}.{effect}"
        found.append(Warned.of("copy", named, f"{text} Check which file or column belongs to each."))
        copy_of |= surplus
    return copy_of, found
