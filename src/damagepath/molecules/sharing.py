"""How often another read of the same design has a read's error, and whether it then has its other errors too."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.sites.counts import GROUPS, Errors, Reads, Sites

INDELS = [ERROR_TYPES.index(name) for name in ("del", "delrun", "ins")]
# About how many different errors of each type, and substitutions, a site can have.
_SPELLINGS = np.array([1, 2, 3, 2])
# Trimming and priming leave the same marks at the ends of unrelated molecules.
_END = 5
# Errors closer than this may be one event that the alignment spelt as two.
_APART = 10
# Rows that a join may make. Past that a part of the reads is used, which nanopore reads need.
_MOST_PAIRS = 3_000_000


@dataclass(frozen=True)
class Ratio:
    """For each design: the cases in which another read agreed, and all cases. Each read weighs the same."""

    agreed: np.ndarray
    cases: np.ndarray

    @classmethod
    def pooled(cls, ratios: list["Ratio"]) -> "Ratio":
        return cls(np.sum([each.agreed for each in ratios], axis=0), np.sum([each.cases for each in ratios], axis=0))


@dataclass(frozen=True)
class Sharing:
    depth: np.ndarray
    # For each type of `INDELS`: a read's error is in another read; and if so, its further indels are too.
    shared: list[Ratio]
    confirmed: list[Ratio]
    # And if it has two of them, it has a third, of each type.
    third: list[list[Ratio]]
    # A substitution is in a read that shares an indel; and in any other read.
    substitutions: Ratio
    shared_substitutions: Ratio
    # For each type, and for substitutions: the chance that an unrelated read has an error too, without hot spots.
    by_chance: np.ndarray


@dataclass(frozen=True)
class _Marks:
    """Errors, or sets of errors, that reads carry. Those that are alike have one `key`. In order of the reads."""

    read: np.ndarray
    key: np.ndarray
    # A row for each error of the set.
    sites: np.ndarray

    def where(self, kept: np.ndarray) -> "_Marks":
        rows = np.flatnonzero(kept)
        return _Marks(self.read[rows], self.key[rows], self.sites.take(rows, axis=1))

    def others(self) -> np.ndarray:
        """The other reads that carry each."""
        return np.bincount(self.key)[self.key] - 1


def count_sharing(sites: Sites, reads: Reads, errors: Errors) -> Sharing:
    """`errors` must be spelt."""
    designs, design = len(sites.lengths), reads.design
    depth = np.bincount(design, minlength=designs)
    weight = 1 / np.maximum(depth - 1, 1)[design]
    position = errors.site - sites.starts[design[errors.row]]
    from_end = sites.lengths[design[errors.row]] - position - errors.placements - errors.length
    inner = (position >= _END) & (from_end >= _END - 1) & (depth[design[errors.row]] > 1)
    marks, kind = _Marks(errors.row, _alleles(errors), errors.site[None]).where(inner), errors.kind[inner]
    indels, kinds = marks.where(np.isin(kind, INDELS)), kind[np.isin(kind, INDELS)]

    def ratio(read: np.ndarray, agreed: np.ndarray, cases: np.ndarray) -> Ratio:
        owners, weights = design[read], weight[read]
        return Ratio(*(np.bincount(owners, weights * values, designs) for values in (agreed, cases)))

    def further(anchors: _Marks, targets: _Marks) -> tuple[_Marks, Ratio]:
        anchors = anchors.where(anchors.others() > 0)
        both, anchor = _join(anchors, targets, design)
        return both, ratio(both.read, both.others(), anchors.others()[anchor])

    by_type = [indels.where(kinds == code) for code in INDELS]
    pairs, confirmed = zip(*(further(anchors, indels) for anchors in by_type), strict=True)
    changes = marks.where(np.isin(kind, GROUPS["substitutions"]))
    *shared, shared_changes = (
        ratio(each.read, each.others(), depth[design[each.read]] - 1) for each in (*by_type, changes)
    )
    errors_of = np.array([len(each.read) for each in (*by_type, changes)])
    return Sharing(
        depth,
        shared,
        list(confirmed),
        [[further(anchors, targets)[1] for targets in by_type] for anchors in pairs],
        further(indels, changes)[1],
        shared_changes,
        errors_of / _SPELLINGS / max((depth * (depth > 1)) @ sites.lengths, 1),
    )


def _alleles(errors: Errors) -> np.ndarray:
    """A number for each error, which is the same only for the same change at the same site."""
    letters = errors.spelling["alt"].unify_dictionaries()
    spelt = np.concatenate([np.empty(0, int), *(chunk.indices.fill_null(0).to_numpy() for chunk in letters.chunks)])
    change = _combined(_combined(errors.kind, errors.length), spelt)
    return _combined(errors.site, change)


def _combined(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return pd.factorize(one.astype(np.int64) * (other.max(initial=0) + 1) + other)[0]


def _join(anchors: _Marks, targets: _Marks, design: np.ndarray) -> tuple[_Marks, np.ndarray]:
    """Each anchor together with each target of its read that lies apart from it; and that anchor's row."""
    in_read = np.bincount(targets.read, minlength=len(design))
    count = in_read[anchors.read]
    # Whole designs are passed over, so that the reads of the others are all there to agree.
    count[design[anchors.read] % (count.sum() // _MOST_PAIRS + 1) != 0] = 0
    anchor = np.repeat(np.arange(len(count)), count)
    target = ((in_read.cumsum() - in_read)[anchors.read] - (count.cumsum() - count))[anchor] + np.arange(len(anchor))
    sites = np.vstack([anchors.sites.take(anchor, axis=1), targets.sites.take(target, axis=1)])
    apart = np.flatnonzero((np.abs(sites[:-1] - sites[-1]) >= _APART).all(axis=0))
    anchor, target, sites = anchor[apart], target[apart], sites.take(apart, axis=1)
    return _Marks(anchors.read[anchor], _combined(anchors.key[anchor], targets.key[target]), sites), anchor
