"""What an ageing series shows of each design's loss."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import binom

from damagepath.experiment.accounting import is_usable, library_rows
from damagepath.experiment.depths import depth_matrix
from damagepath.sources.conditions import conditions_of

FEWEST_IN_SERIES = 200
# From so many expected reads on, the logarithm of a count needs no correction.
_MANY_READS = 30
# More bases than this would slow the learning, and hardly improve it.
_MOST_BASES = 4_000_000
# For the accounting table of release 0.1.0.
_IF_ABSENT = {"shallow": False, "condition": ""}


@dataclass(frozen=True)
class ShareSeries:
    condition: str
    # With `library`, `time` and `role`.
    libraries: pd.DataFrame
    designs: pd.DataFrame
    # With a row for each library; and each one's reads over the whole pool.
    reads: np.ndarray
    totals: np.ndarray

    @property
    def log_shares(self) -> np.ndarray:
        return _log_shares(self.reads, self.totals)

    @property
    def last_time(self) -> float:
        return float(self.libraries["time"][self.libraries["role"] == "followup"].max())

    def trend(self) -> np.ndarray:
        """Each design's change in log share by the last time, from all times."""
        shape, logs = self._by_time()
        return _slope_weights(shape) @ logs

    def last_change(self) -> np.ndarray:
        logs = self._by_time()[1]
        return logs[-1] - logs[0]

    def noise(self) -> float:
        """The variance of the trend: from replicates, or else from the scatter about it, or else from counting."""
        (shape, logs), visit = self._by_time(), self._visits()
        weights, sizes, own = _slope_weights(shape), np.bincount(visit[visit >= 0]), self.log_shares[visit >= 0]
        if sizes.max() > 1:
            within = own - pd.DataFrame(own).groupby(visit[visit >= 0]).transform("mean").to_numpy()
            return float(within.var(axis=1).sum() / (sizes - 1).sum() * (weights**2 / sizes).sum())
        if len(shape) > 2:
            misses = logs - logs.mean(axis=0) - np.outer(shape - shape.mean(), weights @ logs)
            return float(misses.var(axis=1).sum() / (len(shape) - 2) * (weights @ weights))
        return float((1 / (self.reads[visit >= 0] + 0.5)).sum(axis=0).mean())

    def _visits(self) -> np.ndarray:
        """The rank of each library's time, and -1 for a control."""
        time = self.libraries["time"].where(self.libraries["role"] != "control")
        return pd.factorize(time, sort=True)[0]

    def _by_time(self) -> tuple[np.ndarray, np.ndarray]:
        """The share of the last time's change that each time is taken to show, and its replicates' log shares."""
        visit = self._visits()
        pooled = visit == np.arange(visit.max() + 1)[:, None]
        time = self.libraries["time"].to_numpy(float)[pooled.argmax(axis=1)]
        # Real shares change steadily in some series and at once in others. The root serves for both.
        shape = np.sqrt((time - time[0]) / (time[-1] - time[0]))
        return shape, _log_shares(pooled @ self.reads, pooled @ self.totals)


def share_series(designs: pd.DataFrame, accounting: pd.DataFrame, depths: pd.DataFrame) -> dict[str, ShareSeries]:
    """Each condition that has a baseline and a follow-up. The arguments are the tables of those names."""
    designs = designs[designs["duplicate_of"].isna() & designs["sequence"].str.fullmatch("[ACGT]+")]
    accounting = accounting.assign(**{name: value for name, value in _IF_ABSENT.items() if name not in accounting})
    usable = accounting[is_usable(accounting)].set_index("library", drop=False)
    reads = depth_matrix(depths, usable["library"], designs["oligo"])
    share = _MOST_BASES / max(designs["length"].sum(), 1)
    sampled, found = np.random.default_rng(0).random(len(designs)) < share, {}
    for condition in conditions_of(library_rows(usable)):
        if not condition.lacks:
            rows = usable.index.get_indexer([row.library for row in condition.libraries])
            libraries, own = usable.iloc[rows][["library", "time", "role"]].reset_index(drop=True), reads[rows]
            # Designs that were chosen for their reads at baseline would seem to lose some later.
            kept = sampled & own[libraries["role"] != "control"].any(axis=0)
            pool = designs.loc[kept, ["oligo", "sequence"]].reset_index(drop=True)
            found[condition.name] = ShareSeries(condition.name, libraries, pool, own[:, kept], own.sum(axis=1))
    return found


def _log_shares(reads: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Less what few reads add to the logarithm, so that a design whose share is constant shows no change."""
    logs, counts = np.log((reads + 0.5) / np.maximum(totals, 1)[:, None]), np.arange(3 * _MANY_READS)
    sums, design_sum = np.unique(reads.sum(axis=0), return_inverse=True)
    for row, part in zip(logs, totals / totals.sum(), strict=True):
        few, excess = (sums * part > 0) & (sums * part < _MANY_READS), np.zeros(len(sums))
        excess[few] = binom.pmf(counts, sums[few, None], part) @ np.log(counts + 0.5) - np.log(sums[few] * part)
        row -= excess[design_sum]
    return logs


def _slope_weights(shape: np.ndarray) -> np.ndarray:
    centred = shape - shape.mean()
    return centred / (centred @ centred)
