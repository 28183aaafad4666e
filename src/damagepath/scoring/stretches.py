"""The stretch of a design that costs most."""

import numpy as np

from damagepath.sites.counts import Sites

STRETCH = 8


def costliest(sites: Sites, costs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each design the stretch's start, its bases and the sum of its sites' `costs`."""
    sums = np.append(0, costs.cumsum(dtype=float))
    windows = np.append(sums[STRETCH:] - sums[:-STRETCH], np.zeros(STRETCH - 1)).round(9)
    windows[(sites.starts[1:, None] - np.arange(1, STRETCH)).ravel()] = -np.inf
    worst = np.maximum.reduceat(windows, sites.starts[:-1])
    places = np.flatnonzero(windows == worst[sites.design])
    starts = sites.position[places[np.searchsorted(places, sites.starts[:-1])]]
    pairs = zip(sites.sequences, starts.tolist(), strict=True)
    return starts, np.array([sequence[start : start + STRETCH] for sequence, start in pairs], object), worst
