"""How evenly a library covers its designs, and how deep one would have to sequence to see nearly all."""

from bisect import bisect_left

import numpy as np
import pandas as pd

from damagepath.stats.linear import Z_95

WANTED_SHARE = 0.99
_BINS = 10


def coverage_by_gc(depth: np.ndarray, gc: pd.Series) -> pd.DataFrame:
    """For each tenth of the designs by GC content, their reads over the pool's mean."""
    bins = pd.qcut(gc, _BINS, labels=False, duplicates="drop") if gc.nunique() > _BINS else gc
    table = pd.DataFrame({"gc": gc, "depth": depth / (depth.mean() or np.nan), "none": depth == 0}).groupby(bins)
    found = table.agg(
        gc=("gc", "mean"),
        designs=("gc", "size"),
        no_reads=("none", "sum"),
        depth=("depth", "mean"),
        se=("depth", "sem"),
    )
    margin = Z_95 * found.pop("se")
    return found.assign(low=(found["depth"] - margin).clip(0), high=found["depth"] + margin).reset_index(drop=True)


def evenness(depth: np.ndarray, sampled: int) -> pd.DataFrame:
    mean, ordered, count = depth.mean() or np.nan, np.sort(depth), len(depth)
    factor, basis = depth_for_nearly_all(depth)
    row = {
        "designs": count,
        "mean_reads": depth.mean(),
        # Less the variance that sampling gives to an even pool.
        "cv": np.sqrt(max(depth.var() - depth.mean(), 0)) / mean,
        "gini": (2 * np.arange(count) - count + 1) @ ordered / (count**2 * mean),
        "no_reads": np.count_nonzero(depth == 0),
        "no_reads_if_even": count * np.exp(-depth.mean()),
        "reads_for_99": np.ceil(factor * sampled),
        "basis": basis,
    }
    return pd.DataFrame([row])


def depth_for_nearly_all(depth: np.ndarray) -> tuple[float, str]:
    """The multiple of these reads that would see 99 % of the designs, and what it rests on.

    Good and Toulmin's estimate is unbiased for any pool, but of use only up to twice the depth.
    """
    reads, designs = np.unique(depth, return_counts=True)
    factors, allowed = np.geomspace(1e-5, 2, 4000), (1 - WANTED_SHARE) * len(depth)
    fewer, more = factors[factors <= 1], factors[factors > 1]
    first = bisect_left(fewer, True, key=lambda factor: (1 - factor) ** reads @ designs <= allowed)
    if first < len(fewer):
        return float(fewer[first]), "interpolated"
    terms = (1 - more[:, None]) ** reads
    # Beyond the reads at hand the series alternates, and its noise must not pass for a gain.
    noise = np.sqrt(terms[:, reads > 0] ** 2 @ designs[reads > 0])
    enough = (terms @ designs <= allowed) & (noise < allowed / 2)
    return (float(more[enough.argmax()]), "extrapolated") if enough.any() else (np.nan, "beyond the data")
