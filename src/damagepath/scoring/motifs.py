"""Motifs that get a design lost, and the places where they do so.

Each place of a design adds to its odds of being lost, by a weight for each base there and one for the place. That is
how a strand that folds back on its own primer behaves: each further pair multiplies the chance, and the loop's length
sets the rest. Motifs are seeded one at a time, from the word that the lost designs hold most beyond expectation.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize
from scipy.sparse import csr_array, hstack
from scipy.special import xlogy

from damagepath.compiled import kernel
from damagepath.scoring.features import LETTERS, words_of
from damagepath.sites.counts import Sites

WIDTH = 12
# A motif starts so many bases before the site that it counts at.
LEAD = 3
# The weight of a place is linear between these distances from either end, and level beyond them.
_KNOTS = np.array([3, 7, 14, 25, 40])
# The odds at a site are a product of parts: a table for each piece of so many bases, and one for each end.
_PIECE = 4
_PARTS = WIDTH // _PIECE + 2
_SEED_LENGTHS = (4, 5, 6)
# Seeds are sought within so many bases of the start or of the end, and anywhere.
_SEED_REACHES = (10, 25)
_SEED_LEVEL, _SEED_WEIGHT, _FIRST_ODDS = 0.05, 1.5, 0.004
_MOST_MOTIFS = 6
# The prior standard deviations of a base's weight and of a place's.
_BASE_SPREAD, _PLACE_SPREAD = 1.2, 2.0
# All lost designs are fitted, and so many of the others stand for the rest.
_MOST_OTHERS = 2500
_STEPS = 60
_BASES = WIDTH * LETTERS
_TERMS = _BASES + 2 * len(_KNOTS) + 1


@dataclass(frozen=True)
class Motifs:
    # A column for each motif: the weights of its bases, of its nearness to the start and to the end, and a constant.
    terms: np.ndarray

    @property
    def count(self) -> int:
        return self.terms.shape[1]

    @property
    def base_weights(self) -> np.ndarray:
        """By motif, column and base, against the mean of the four."""
        weights = self.terms[:_BASES].T.reshape(self.count, WIDTH, LETTERS)[:, :, :4]
        return weights - weights.mean(axis=2, keepdims=True)

    def site_odds(self, sites: Sites) -> np.ndarray:
        if not self.count:
            return np.zeros((len(sites.bases), 0))
        return _odds(_site_levels(sites), self.terms)


class MotifSearch:
    """Over one pool, for any labels of its designs."""

    def __init__(self, sites: Sites, weights: np.ndarray, background: np.ndarray) -> None:
        """`background` has the columns on which the odds of a design without any motif may depend."""
        self._sites, self._weights, self._background = sites, weights, background
        self._seeds = [
            (length, reach) for length in _SEED_LENGTHS for reach in (0, *_SEED_REACHES, *(-r for r in _SEED_REACHES))
        ]
        self._holds = hstack([_holders(sites, *seed) for seed in self._seeds], format="csr")
        self._levels = _site_levels(sites)

    def learn(self, lost: np.ndarray, rows: np.ndarray) -> Motifs:
        """From the designs in the mask `rows`. `lost` runs from 0 to 1."""
        weights, terms = self._weights * rows, np.zeros((_TERMS, 0))
        fit = _Fit(self._sites, self._levels, self._background, lost, weights)
        terms, shared = fit.improved(terms, np.zeros(self._background.shape[1]))
        while terms.shape[1] < _MOST_MOTIFS:
            odds = np.exp(self._background @ shared) + self._sites.by_design(_odds(self._levels, terms).sum(axis=1))
            if (seed := self._seed(weights * lost, weights * odds / (1 + odds))) is None:
                break
            seed[-1] = np.log(_FIRST_ODDS * len(lost) / _odds(self._levels, seed[:, None]).sum())
            terms, shared = fit.improved(np.column_stack([terms, seed]), shared)
        return Motifs(terms)

    def _seed(self, lost: np.ndarray, expected: np.ndarray) -> np.ndarray | None:
        """The terms of the word with the best likelihood ratio, unless chance would give one as good."""
        observed, expected = lost @ self._holds, expected @ self._holds + 1e-9
        evidence = (xlogy(observed, observed / expected) - observed + expected) * (observed > expected)
        if evidence.max() < np.log(len(evidence) / _SEED_LEVEL) - 2:  # the tail is about e^-2 of Chernoff's bound
            return None
        ends = np.cumsum([4**length for length, _ in self._seeds])
        block = int(np.searchsorted(ends, evidence.argmax(), side="right"))
        (length, reach), terms = self._seeds[block], np.zeros(_TERMS)
        bases = np.unravel_index(evidence.argmax() - ends[block] + 4**length, (4,) * length)
        terms[:_BASES].reshape(WIDTH, LETTERS)[LEAD : LEAD + length] = _SEED_WEIGHT * (
            np.eye(LETTERS)[list(bases)] - 0.25
        )
        if reach:
            terms[_BASES + len(_KNOTS) * (reach < 0) + np.searchsorted(_KNOTS, abs(reach))] = _SEED_WEIGHT
        return terms


class _Fit:
    """The most probable terms, on the lost designs and a sample of the others."""

    def __init__(
        self, sites: Sites, levels: np.ndarray, background: np.ndarray, lost: np.ndarray, weights: np.ndarray
    ) -> None:
        others = (weights > 0) & (lost == 0)
        share = min(_MOST_OTHERS / max(others.sum(), 1), 1)
        kept = (weights > 0) & (~others | (np.random.default_rng(0).random(len(lost)) < share))
        self._weights = (weights / np.where(others, share, 1))[kept]
        self._lost, self._background = lost[kept], background[kept]
        self._starts = np.append(0, sites.lengths[kept].cumsum())
        self._levels = levels[np.flatnonzero(kept[sites.design])]

    def improved(self, terms: np.ndarray, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        found = minimize(
            self._loss, np.append(shared, terms), jac=True, method="L-BFGS-B", options={"maxiter": _STEPS, "ftol": 1e-5}
        )
        return found.x[len(shared) :].reshape(terms.shape), found.x[: len(shared)]

    def _loss(self, values: np.ndarray) -> tuple[float, np.ndarray]:
        shared, flat = np.split(values, [self._background.shape[1]])
        terms = flat.reshape(_TERMS, -1)
        by_site, plain = _odds(self._levels, terms), np.exp((self._background @ shared).clip(-30, 30))
        odds = plain + np.add.reduceat(by_site.ravel(), self._starts[:-1] * terms.shape[1]) if terms.size else plain
        loss = self._weights @ (np.log1p(odds) - self._lost * np.log(odds))
        slope = self._weights * (odds / (1 + odds) - self._lost) / odds
        by_level = _sum_by_level(self._levels, self._starts, by_site, slope, len(_LEVEL_TERMS))
        pull = terms * _PRECISIONS[:, None]
        gradient = _LEVEL_TERMS.T @ by_level + pull
        return loss + (terms * pull).sum() / 2, np.append((slope * plain) @ self._background, gradient)


def _odds(levels: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """For each site and motif."""
    return _products(levels, np.exp((_LEVEL_TERMS @ terms).clip(-30, 30)))


@kernel
def _products(levels: np.ndarray, factors: np.ndarray) -> np.ndarray:
    found = np.empty((len(levels), factors.shape[1]))
    for site in range(len(levels)):
        for motif in range(factors.shape[1]):
            product = 1.0
            for part in range(_PARTS):
                product *= factors[levels[site, part], motif]
            found[site, motif] = product
    return found


@kernel
def _sum_by_level(
    levels: np.ndarray, starts: np.ndarray, by_site: np.ndarray, by_design: np.ndarray, count: int
) -> np.ndarray:
    sums = np.zeros((count, by_site.shape[1]))
    for design in range(len(by_design)):
        for site in range(starts[design], starts[design + 1]):
            for motif in range(by_site.shape[1]):
                value = by_site[site, motif] * by_design[design]
                for part in range(_PARTS):
                    sums[levels[site, part], motif] += value
    return sums


def _site_levels(sites: Sites) -> np.ndarray:
    """For each site, the level of each piece of the bases around it, and of its distance from each end."""
    pieces = words_of(sites, _PIECE, range(-LEAD, WIDTH - LEAD, _PIECE))
    distances = sites.position, sites.lengths[sites.design] - 1 - sites.position
    sizes = [LETTERS**_PIECE] * len(pieces) + [_KNOTS[-1] + 1] * 2
    levels = np.empty((len(sites.bases), _PARTS), np.uint16)
    for part, values in enumerate([*pieces, *(np.minimum(each, _KNOTS[-1]) for each in distances)]):
        levels[:, part] = values + sum(sizes[:part])
    return levels


def _level_terms() -> np.ndarray:
    """Which terms make up each of those levels."""
    letters = np.transpose(np.unravel_index(np.arange(LETTERS**_PIECE), (LETTERS,) * _PIECE))
    piece = np.eye(LETTERS)[letters].reshape(len(letters), -1)
    nearness = np.maximum(1 - np.arange(_KNOTS[-1] + 1)[:, None] / _KNOTS, 0)
    return block_diag(*[piece] * (WIDTH // _PIECE), nearness, np.column_stack([nearness, np.ones(len(nearness))]))


def _holders(sites: Sites, length: int, reach: int) -> csr_array:
    """Whether each design holds each word: within `reach` of its start, of its end if negative, or at 0 anywhere."""
    after = sites.lengths[sites.design] - sites.position - length
    places = np.flatnonzero((after >= 0) & ((sites.position < reach) if reach > 0 else (after < -reach) | (reach == 0)))
    words = sum(sites.bases[places + k].astype(np.int32) << 2 * (length - 1 - k) for k in range(length))
    counts = csr_array(
        (np.ones(len(places), np.float32), (sites.design[places], words)), (len(sites.lengths), 4**length)
    )
    return counts.minimum(1)


_LEVEL_TERMS = _level_terms()
_PRECISIONS = np.repeat([_BASE_SPREAD**-2, _PLACE_SPREAD**-2, 0], [_BASES, 2 * len(_KNOTS), 1])
