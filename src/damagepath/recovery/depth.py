"""The usable designs of each file against depth: measured up to the library's own, and estimated a little beyond."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from damagepath.recovery.code import Code
from damagepath.recovery.libraries import Recovered
from damagepath.stats.mixtures import PoissonMixture

_DEEPER = np.array([1.5, 2, 3, 4])
# Under this depth, the designs that were seen once or twice say little of those that were not.
_TELLS_ABSENCE = 5


@dataclass(frozen=True)
class Curves:
    # Mean reads per design of the pool; and the usable designs, with a column for each file.
    depths: np.ndarray
    usable: np.ndarray
    measured: np.ndarray
    # The most that any depth could give each file.
    ceiling: np.ndarray

    @classmethod
    def of(cls, library: Recovered, code: Code) -> "Curves":
        measured = np.array([code.by_file(row) for row in library.usable])
        mendable = (library.usable[-1] == 0) & library.thin
        reads = np.minimum(library.reads, library.enough - 1)
        ceiling = measured[-1] + code.by_file(mendable) - _absent(library, code)
        deeper = [np.minimum(measured[-1] + code.by_file(row[reads] * mendable), ceiling) for row in _mended(library)]
        depths = np.append(library.depths, library.depths[-1] * _DEEPER)
        return cls(depths, np.vstack([measured, deeper]), np.arange(len(depths)) < len(measured), ceiling)

    def at(self, depth: float) -> np.ndarray:
        """For each file. Losses fall about as a power of the depth, so they are interpolated on logarithms."""
        logs, tops = np.log(self.depths + 1e-9), self.usable.max(axis=0) + 1
        lost = [np.interp(np.log(depth + 1e-9), logs, own) for own in np.log(tops - self.usable).T]
        return tops - np.exp(lost)


def depth_for(depths: np.ndarray, usable: np.ndarray, wanted: float) -> float:
    """From which on a curve stays at what is `wanted`; NaN if it does not get there."""
    depths, usable = np.append(0, depths), np.append(0, usable)
    if not usable[-1] >= wanted > 0:
        return np.nan
    last = np.flatnonzero(usable < wanted)[-1]
    return float(np.interp(wanted, usable[last : last + 2], depths[last : last + 2]))


def _mended(library: Recovered) -> np.ndarray:
    """For each greater depth, the chance that it mends a design that is lost with 0, 1, ... reads."""
    mixture, chance = PoissonMixture.of(library.reads), library.by_reads
    reads, added = np.arange(library.enough), np.arange(len(chance))
    now, then = chance[np.minimum(reads, added[-1]), None], chance[np.minimum(reads[:, None] + added, added[-1])]
    gains = (then - now) / np.maximum(1 - now, 1e-9)
    means = np.multiply.outer(_DEEPER - 1, mixture.rates)[..., None]
    further = np.exp(xlogy(added, means) - means - gammaln(added + 1))
    further[..., -1] += 1 - further.sum(axis=-1)
    return np.einsum("kr,dra,ka->dk", mixture.posterior(reads), further, gains, optimize=True)


def _absent(library: Recovered, code: Code) -> np.ndarray:
    """The missing designs beyond a generous multiple of Chao's estimate of those that are only rare."""
    none, once, twice = (code.by_file(library.reads == k) for k in range(3))
    rare = once**2 / (twice + 1) + 2 * once + 3
    return np.maximum(none - rare, 0).round() * (library.depths[-1] >= _TELLS_ABSENCE)
