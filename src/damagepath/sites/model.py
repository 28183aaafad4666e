"""The rate of an error at a site, as a product of factors: one for its position, its context, its design and so on.

Each factor has a gamma prior with mean 1 whose spread is learnt, so levels with few errors stay near the rest.
"""

from collections.abc import Sequence

import numpy as np

from damagepath.sites.counts import Sites

# The last so many bases are placed from the design's end, which matters where lengths differ.
FROM_END = 12
_SWEEPS = 5
_VARIANCES = (1e-4, 10.0)


def position_class(position: np.ndarray, length: np.ndarray) -> np.ndarray:
    from_end = length - 1 - position
    return np.where(from_end < np.minimum(FROM_END, length // 2), from_end, FROM_END + position)


def site_positions(sites: Sites) -> np.ndarray:
    return position_class(sites.position, sites.lengths[sites.design])


def shrunk_ratios(observed: np.ndarray, expected: np.ndarray, dispersion: float = 1.0) -> np.ndarray:
    """Posterior means of observed over expected. `dispersion` is the counts' variance over a Poisson's."""
    excess = ((observed - expected) ** 2 - dispersion * observed) / np.maximum(expected, 1e-9) * (expected > 0)
    variance = np.clip(excess.sum() / max(expected.sum(), 1e-9), *_VARIANCES)
    return (observed + dispersion / variance) / (expected + dispersion / variance)


def fit_factors(
    errors: np.ndarray,
    at_risk: np.ndarray,
    classes: Sequence[np.ndarray],
    sizes: Sequence[int],
    dispersion: float = 1.0,
) -> tuple[float, list[np.ndarray]]:
    """The mean rate, and a value for each level of each factor, by backfitting. `classes` has each site's levels."""
    rate = float(errors.sum(dtype=float) / max(at_risk.sum(dtype=float), 1))
    expected, factors = at_risk.astype(float) * rate, [np.ones(size) for size in sizes]
    observed = [np.bincount(levels, errors, size) for levels, size in zip(classes, sizes, strict=True)]
    for _ in range(_SWEEPS):
        for k, levels in enumerate(classes):
            updated = shrunk_ratios(observed[k], np.bincount(levels, expected, sizes[k]) / factors[k], dispersion)
            expected *= (updated / factors[k])[levels]
            factors[k] = updated
    return rate, factors
