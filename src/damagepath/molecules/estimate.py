"""The effective number of molecules behind a design's reads. docs/forecast.md has the method.

An indel from synthesis is in every copy of its molecule, so another read has it with a chance of one in that number.
Hot spots make unrelated reads share an indel too, but only copies also share their other errors.
"""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from damagepath.files.tables import read_table, write_table
from damagepath.molecules.sharing import Ratio, Sharing, count_sharing
from damagepath.sites.counts import Sites, load_errors, load_reads
from damagepath.stats.linear import Z_95

_GROUPS, _DRAWS, _STEPS = 200, 400, 6
# Copies are taken as shown if reads that share one indel share surely this much of their others, in so many designs.
_LEAST_CONFIRMED, _FEWEST_DESIGNS = 0.3, 4
# The belief that all indels are the molecules' counts as much as this many designs with three indels in a molecule.
_PRIOR_DESIGNS = 5
_ABOUT_AS_OFTEN = 0.75
# What the method's own approximations add to the error of the logarithm, if the sequencer adds no indels.
_METHOD_ERROR = 0.05
# Short-read sequencers add hardly any indels. With more insertions per base than this, the sequencer may be another.
MOST_INSERTIONS, _LEAST_MOLECULAR = 0.0025, 0.5
_DEPTH_BINS = 5
# Hot spots multiply the chance that unrelated reads share an error by about the first, and hardly by the second.
_HOT, _HOTTEST = 5, 60
# Where errors are rare: the share of a read's substitutions under which a shared indel shows no copy; and the
# method's own error, since the sequencer's indels are not measured then.
_NO_COPY, _RARE_ERROR = 0.1, 0.15
# More reads than this would slow the count, and hardly improve it.
_MOST_READS = 400_000


@dataclass(frozen=True)
class Molecules:
    """The columns of the table. Where no copies are shown, only the lower bound is known."""

    molecules_low: float
    molecules: float = np.nan
    molecules_high: float = np.nan
    molecular_indels: float = np.nan
    molecular_substitutions: float = np.nan
    molecules_depth: float = np.nan
    molecules_slope: float = np.nan


def write_molecules(designs: str, alignments: str, errors: str, counts: str, output: str) -> None:
    pool, library = read_table(designs, ["oligo", "sequence"]), read_table(counts).iloc[0]
    pool = pool.sample(frac=min(_MOST_READS / max(library["assigned"], 1), 1), random_state=0).sort_index()
    sites, reads = Sites(pool["sequence"].tolist()), load_reads(alignments, pool["oligo"])
    sharing = count_sharing(sites, reads, load_errors(errors, reads, sites, spelt=True))
    found = count_molecules(sharing, library["insertion_rate"])
    write_table(pd.DataFrame([{"library": library["library"], **asdict(found)}]), output, "molecules", {})


@np.errstate(divide="ignore", invalid="ignore")
def count_molecules(sharing: Sharing, insertion_rate: float) -> Molecules:
    draws = _Bootstrap(len(sharing.depth))
    shared, confirmed = (
        np.array([draws.of(each) for each in ratios]) for ratios in (sharing.shared, sharing.confirmed)
    )
    evidence = np.array([np.count_nonzero(each.agreed) for each in sharing.confirmed])
    usable = evidence >= _FEWEST_DESIGNS
    if not (np.nanquantile(np.nan_to_num(confirmed), 0.025, axis=1)[usable] > _LEAST_CONFIRMED).any():
        if not insertion_rate < MOST_INSERTIONS:
            return Molecules(1.0)
        return _from_rare_errors(sharing, draws) or Molecules(_lower_bound(sharing, draws))

    molecular, own_shares = _molecular_shares(sharing, draws, np.nan_to_num(confirmed[:, 0]) * usable)
    any_shared, same = draws.of(Ratio.pooled(sharing.shared)), np.zeros(1 + _DRAWS)
    for step in range(_STEPS):
        # Unrelated reads confirm an indel too, as often as they meet in a hot spot.
        hot = np.clip(any_shared - same * molecular, 0, molecular / 2) * (step > 0)
        copies = (np.nan_to_num(confirmed) - hot) / (molecular - hot)
        by_type = np.log(np.maximum(shared * copies / own_shares, 1e-9))[usable]
        weights = 1 / (
            by_type.var(axis=1) + 1 / evidence[usable] ** 2 + (1 - copies[usable, 0]) ** 2 / 4 + _METHOD_ERROR**2
        )
        same = np.minimum(np.exp(weights @ by_type / weights.sum()), 1)
    logs = -np.log(same)
    margin = Z_95 * np.linalg.norm([logs.std(), _METHOD_ERROR, 0.75 * (1 - molecular[0])])
    all_confirmed = draws.of(Ratio.pooled(sharing.confirmed))[0]
    substitutions = np.nan_to_num(draws.of(sharing.substitutions)[0] / all_confirmed) * molecular[0]
    low, estimate, high = np.exp(np.maximum(logs[0] + np.array([-margin, 0, margin]), 0))
    return Molecules(low, estimate, high, molecular[0], min(substitutions, 1), *_by_depth(sharing))


class _Bootstrap:
    """Over groups of designs. The first draw is the data as they are."""

    def __init__(self, designs: int) -> None:
        rng, self._groups = np.random.default_rng(0), min(_GROUPS, designs)
        self._group = rng.permutation(designs) % self._groups
        self._weights = np.vstack([np.ones(self._groups), rng.exponential(size=(_DRAWS, self._groups))])

    def of(self, ratio: Ratio) -> np.ndarray:
        agreed, cases = (np.bincount(self._group, values, self._groups) for values in (ratio.agreed, ratio.cases))
        return (self._weights @ agreed) / (self._weights @ cases)


def _molecular_shares(sharing: Sharing, draws: _Bootstrap, confirmed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of all indels, and of each type. Reads that share two are copies, so a third that they do not is the sequencer's.

    One of the two is of a type that is about as often `confirmed` as any, and so has few hot spots.
    """
    cool = np.flatnonzero(confirmed >= _ABOUT_AS_OFTEN * confirmed.max())
    second = Ratio.pooled([sharing.confirmed[k] for k in cool])
    thirds = [Ratio.pooled(list(own)) for own in zip(*(sharing.third[k] for k in cool), strict=True)]
    prior = _PRIOR_DESIGNS * np.median(second.agreed[second.agreed > 0]) / len(second.agreed)
    shares = [draws.of(Ratio(each.agreed + prior, each.cases + prior)) for each in (Ratio.pooled(thirds), *thirds)]
    floored = np.maximum(shares, _LEAST_CONFIRMED)
    return floored[0], floored[1:]


def _from_rare_errors(sharing: Sharing, draws: _Bootstrap) -> Molecules | None:
    """Few molecules of a good synthesis have two indels. But its errors are so rare that no hot spot explains sharing.

    Substitutions give an estimate too, once the reads that share an indel have shown how many are the molecules'.
    """
    ratios = [*sharing.shared, sharing.shared_substitutions]
    shared, evidence = (
        np.nan_to_num([draws.of(each) for each in ratios]),
        np.array([each.agreed > 0 for each in ratios]),
    )
    usable = (evidence.sum(axis=1) >= _FEWEST_DESIGNS) & (shared[:, 0] > _HOTTEST * sharing.by_chance)
    molecular, tried = draws.of(sharing.substitutions), np.count_nonzero(sharing.substitutions.cases)
    if not usable[:-1].any() or (tried >= 5 * _FEWEST_DESIGNS and np.nanquantile(molecular, 0.975) < _NO_COPY):
        return None
    usable[-1] &= np.count_nonzero(sharing.substitutions.agreed) >= _FEWEST_DESIGNS
    copied = np.maximum(shared - _HOT * sharing.by_chance[:, None], shared / 2)
    copied[-1] /= molecular
    by_type = -np.log(copied[usable])
    weights = 1 / (by_type.var(axis=1) + 1 / evidence[usable].sum(axis=1) + _METHOD_ERROR**2)
    logs = weights @ by_type / weights.sum()
    margin = Z_95 * np.linalg.norm([logs.std(), weights.sum() ** -0.5, _RARE_ERROR])
    low, estimate, high = np.exp(np.maximum(logs[0] + np.array([-margin, 0, margin]), 0))
    return Molecules(low, estimate, high, 1.0, np.nan_to_num(molecular[0]), *_by_depth(sharing, confirmed=False))


def _lower_bound(sharing: Sharing, draws: _Bootstrap) -> float:
    """Even if every shared indel were a copy, and only half of all indels were the molecules'."""
    bounds = [1.0]
    for ratio in sharing.shared:
        if ratio.cases.any():
            # Three more pairs than were seen, so that seeing none proves no more than it can.
            unseen = 6 * (ratio.cases @ (1 / np.maximum(sharing.depth - 1, 1))) / ratio.cases.sum() ** 2
            bounds.append(_LEAST_MOLECULAR / (np.quantile(draws.of(ratio), 0.975) + unseen))
    return float(max(bounds))


def _by_depth(sharing: Sharing, confirmed: bool = True) -> tuple[float, float]:
    """The depth of a design that has the library's number of molecules, and the slope of their logarithms.

    The slope is 1 where designs owe their depth to their molecules, and 0 where they owe it to amplification.
    """
    order = np.argsort(sharing.depth, kind="stable")[np.count_nonzero(sharing.depth < 2) :]
    depth = sharing.depth[order].astype(float)
    bins = np.minimum(_DEPTH_BINS * depth.cumsum() // depth.sum(), _DEPTH_BINS - 1).astype(int)
    same = np.ones(_DEPTH_BINS)
    for ratios in (sharing.shared, sharing.confirmed)[: 1 + confirmed]:
        total = Ratio.pooled(ratios)
        same *= np.divide(*(np.bincount(bins, values[order], _DEPTH_BINS) for values in (total.agreed, total.cases)))
    typical = np.log(np.bincount(bins, depth, _DEPTH_BINS) / np.bincount(bins, minlength=_DEPTH_BINS))
    known = same > 0
    wide = known.sum() > 2 and np.ptp(typical[known]) > np.log(2)
    slope = float(np.clip(-np.polyfit(typical[known], np.log(same[known]), 1)[0], 0, 1)) if wide else 0.0
    at = np.average(depth**-slope, weights=depth) ** (-1 / slope) if slope > 0.01 else np.average(depth, weights=depth)
    return float(at), slope
