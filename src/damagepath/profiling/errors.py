"""A library's errors by context, base, length, read and homopolymer."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import gammaincinv, gammaln, xlogy

from damagepath.designs.contexts import BASES, CONTEXTS, ERROR_TYPES, LONGEST_RUN
from damagepath.sites.counts import END, GROUPS, Errors, SiteCounts, Sites, sums_in
from damagepath.sites.model import fit_factors

_CHANGES = [*permutations(BASES, 2), *((base, "-") for base in BASES), *(("-", base) for base in BASES)]


@dataclass(frozen=True)
class RateSums:
    """What the rates of some classes of sites need, summed over designs. Blocks of designs add up."""

    # A column for each class. The rows are the sums of errors, of sites, and of their squares and product.
    moments: np.ndarray
    # The errors and the sites, with a row for each position.
    by_position: np.ndarray

    @classmethod
    def of(cls, errors: np.ndarray, at_risk: np.ndarray, by_position: np.ndarray) -> "RateSums":
        """From a row for each design."""
        products = (np.einsum("ij,ij->j", *pair) for pair in ((errors, errors), (errors, at_risk), (at_risk, at_risk)))
        return cls(np.array([errors.sum(axis=0), at_risk.sum(axis=0), *products], float), by_position)

    def __add__(self, other: "RateSums") -> "RateSums":
        return RateSums(self.moments + other.moments, self.by_position + other.by_position)

    def rates(self) -> pd.DataFrame:
        """With a Poisson interval, widened as far as designs differ."""
        total, sites, errors_squared, product, sites_squared = self.moments
        known = np.where(sites > 0, sites, np.nan)
        rate = total / known
        dispersion = np.maximum(
            (errors_squared - 2 * rate * product + rate**2 * sites_squared) / np.maximum(total, 1), 1
        )
        low = np.where(total > 0, gammaincinv(np.maximum(total, 1e-9) / dispersion, 0.025), 0) * dispersion / known
        high = gammaincinv(total / dispersion + 1, 0.975) * dispersion / known
        columns = {"errors": total, "sites": sites, "rate": rate, "low": low, "high": high}
        return pd.DataFrame(columns | {"adjusted_rate": _beside_position(*self.by_position)})


class SiteClasses:
    """A way to divide some designs' sites, which serves all libraries. `longest` is of the whole pool."""

    def __init__(self, sites: Sites, classes: np.ndarray, count: int, longest: int) -> None:
        self._count, self._rows = count, (len(sites.lengths), longest)
        self._cells = [row.astype(np.intp) * count + classes for row in (sites.design, sites.position)]

    @classmethod
    def contexts(cls, sites: Sites, longest: int) -> "SiteClasses":
        return cls(sites, sites.context, END + 1, longest)

    @classmethod
    def run_lengths(cls, sites: Sites, longest: int) -> "SiteClasses":
        return cls(sites, np.minimum(sites.run_length, LONGEST_RUN) - 1, LONGEST_RUN, longest)

    def sums(self, counts: SiteCounts, errors: Iterable[tuple[int, np.ndarray]]) -> Iterator[RateSums]:
        """For each type and its errors at each site."""
        read = self._by_design_and_position(counts.read)
        called = read if np.array_equal(counts.called, counts.read) else self._by_design_and_position(counts.called)
        for kind, values in errors:
            found, at_risk = self._by_design_and_position(values), called if kind in GROUPS["substitutions"] else read
            yield RateSums.of(found[0], at_risk[0], np.array([found[1], at_risk[1]]))

    def _by_design_and_position(self, values: np.ndarray) -> list[np.ndarray]:
        sizes = zip(self._cells, self._rows, strict=True)
        return [sums_in(cells, values, rows * self._count).reshape(rows, -1) for cells, rows in sizes]


def _beside_position(errors: np.ndarray, at_risk: np.ndarray) -> np.ndarray:
    """Rates of classes of sites, given their positions: primers put the same contexts where errors are commonest."""
    levels = list(np.indices(errors.shape).reshape(2, -1))
    rate, (_, by_class) = fit_factors(errors.ravel(), at_risk.ravel(), levels, errors.shape)
    return np.where(at_risk.any(axis=0), rate * by_class, np.nan)


def site_spectrum(by_type: Iterable[RateSums]) -> pd.DataFrame:
    tables = zip(ERROR_TYPES, by_type, strict=True)
    return pd.concat(sums.rates()[:END].assign(type=name, context=CONTEXTS) for name, sums in tables)


def homopolymers(by_group: Iterable[RateSums]) -> pd.DataFrame:
    tables = zip(GROUPS, (sums.rates() for sums in by_group), strict=True)
    return pd.concat(table.assign(group=group, length=table.index + 1)[table["sites"] > 0] for group, table in tables)


def count_bases(counts: SiteCounts, errors: Errors) -> np.ndarray:
    """The bases changed and those at risk, for each of the `_CHANGES`."""
    called, read = (np.bincount(counts.sites.bases, each, len(BASES)) for each in (counts.called, counts.read))
    substituted, rows = errors.in_group("substitutions"), []
    original = np.where(substituted, counts.sites.bases[errors.site], -1)
    for k, ref in enumerate(BASES):
        became = _letters(errors.spelling["alt"], original == k)
        rows += [(became[alt], called[k]) for alt in BASES if alt != ref]
    deleted = _letters(errors.spelling["ref"], errors.in_group("deletions"))
    inserted = _letters(errors.spelling["alt"], errors.in_group("insertions"))
    rows += [(deleted[base], read[k]) for k, base in enumerate(BASES)]
    return np.array(rows + [(inserted[base], read.sum()) for base in BASES]).T


def error_bases(counted: np.ndarray) -> pd.DataFrame:
    """A row for each `ref` and `alt`, of which one is - for an indel. Insertions are over all bases read."""
    table = pd.DataFrame(_CHANGES, columns=["ref", "alt"]).assign(bases=counted[0], sites=counted[1])
    return table.assign(rate=table["bases"] / table["sites"].where(table["sites"] > 0))


def _letters(column: pa.ChunkedArray, rows: np.ndarray) -> Counter[str]:
    letters: Counter[str] = Counter()
    first = 0
    for chunk in column.chunks:
        uses = np.bincount(chunk.indices.to_numpy()[rows[first : first + len(chunk)]], minlength=len(chunk.dictionary))
        for text, count in zip(chunk.dictionary.filter(uses > 0).to_pylist(), uses[uses > 0].tolist(), strict=True):
            for letter in text:
                letters[letter] += count
        first += len(chunk)
    return letters


def deletion_runs(lengths: np.ndarray) -> pd.DataFrame:
    counts = np.bincount(lengths, minlength=2)[1:]
    columns = {"length": np.arange(1, len(counts) + 1), "errors": counts}
    return pd.DataFrame(columns | {"share": counts / max(counts.sum(), 1)})


def errors_a_read(in_each: np.ndarray) -> pd.DataFrame:
    """Beside what independent errors at the same mean would give."""
    observed = np.bincount(in_each, minlength=1)
    count, mean = np.arange(len(observed)), in_each.sum() / max(len(in_each), 1)
    expected = len(in_each) * np.exp(xlogy(count, mean) - mean - gammaln(count + 1))
    return pd.DataFrame({"errors": count, "reads": observed, "expected": expected})
