"""A library's errors by context, base, length, read and homopolymer."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import gammaincinv, gammaln, xlogy

from damagepath.designs.contexts import BASES, CONTEXTS, ERROR_TYPES, LONGEST_RUN
from damagepath.sites.counts import END, GROUPS, Errors, SiteCounts, Sites, sums_in
from damagepath.sites.model import fit_factors


def rates_with_intervals(errors: np.ndarray, at_risk: np.ndarray) -> pd.DataFrame:
    """A row for each column of the designs' counts, with a Poisson interval widened as far as designs differ."""
    total, sites = errors.sum(axis=0), at_risk.sum(axis=0)
    known = np.where(sites > 0, sites, np.nan)
    dispersion = np.maximum(((errors - at_risk * total / known) ** 2).sum(axis=0) / np.maximum(total, 1), 1)
    low = np.where(total > 0, gammaincinv(np.maximum(total, 1e-9) / dispersion, 0.025), 0) * dispersion / known
    high = gammaincinv(total / dispersion + 1, 0.975) * dispersion / known
    return pd.DataFrame({"errors": total, "sites": sites, "rate": total / known, "low": low, "high": high})


class _Sums(NamedTuple):
    """A column for each class of site."""

    by_design: np.ndarray
    by_position: np.ndarray


class SiteClasses:
    """A way to divide a pool's sites, which serves all its libraries."""

    def __init__(self, sites: Sites, classes: np.ndarray, count: int) -> None:
        self._count, self._rows = count, (len(sites.lengths), int(sites.lengths.max()))
        self._cells = [row.astype(np.intp) * count + classes for row in (sites.design, sites.position)]

    @classmethod
    def contexts(cls, sites: Sites) -> "SiteClasses":
        return cls(sites, sites.context, END + 1)

    @classmethod
    def run_lengths(cls, sites: Sites) -> "SiteClasses":
        return cls(sites, np.minimum(sites.run_length, LONGEST_RUN) - 1, LONGEST_RUN)

    def rates(self, counts: SiteCounts, errors: Iterable[tuple[int, np.ndarray]]) -> Iterator[pd.DataFrame]:
        """For each type and its errors at each site, a table with a row for each class."""
        read = self._sums(counts.read)
        called = read if np.array_equal(counts.called, counts.read) else self._sums(counts.called)
        for kind, values in errors:
            found, at_risk = self._sums(values), called if kind in GROUPS["substitutions"] else read
            adjusted = _beside_position(found.by_position, at_risk.by_position)
            yield rates_with_intervals(found.by_design, at_risk.by_design).assign(adjusted_rate=adjusted)

    def _sums(self, values: np.ndarray) -> _Sums:
        sizes = zip(self._cells, self._rows, strict=True)
        return _Sums(*(sums_in(cells, values, rows * self._count).reshape(rows, -1) for cells, rows in sizes))


def _beside_position(errors: np.ndarray, at_risk: np.ndarray) -> np.ndarray:
    """Rates of classes of sites, given their positions: primers put the same contexts where errors are commonest."""
    levels = list(np.indices(errors.shape).reshape(2, -1))
    rate, (_, by_class) = fit_factors(errors.ravel(), at_risk.ravel(), levels, errors.shape)
    return np.where(at_risk.any(axis=0), rate * by_class, np.nan)


def site_spectrum(counts: SiteCounts, contexts: SiteClasses) -> pd.DataFrame:
    tables = zip(ERROR_TYPES, contexts.rates(counts, enumerate(counts.errors)), strict=True)
    return pd.concat(table[:END].assign(type=name, context=CONTEXTS) for name, table in tables)


def homopolymers(counts: SiteCounts, run_lengths: SiteClasses) -> pd.DataFrame:
    errors = zip((kinds[0] for kinds in GROUPS.values()), counts.by_group, strict=True)
    tables = zip(GROUPS, run_lengths.rates(counts, errors), strict=True)
    return pd.concat(table.assign(group=group, length=table.index + 1)[table["sites"] > 0] for group, table in tables)


def error_bases(counts: SiteCounts, errors: Errors) -> pd.DataFrame:
    """A row for each `ref` and `alt`, of which one is - for an indel. Insertions are over all bases read."""
    called, read = (np.bincount(counts.sites.bases, each, len(BASES)) for each in (counts.called, counts.read))
    substituted, rows = errors.in_group("substitutions"), []
    original = np.where(substituted, counts.sites.bases[errors.site], -1)
    for k, ref in enumerate(BASES):
        became = _letters(errors.spelling["alt"], original == k)
        rows += [(ref, alt, became[alt], called[k]) for alt in BASES if alt != ref]
    deleted = _letters(errors.spelling["ref"], errors.in_group("deletions"))
    inserted = _letters(errors.spelling["alt"], errors.in_group("insertions"))
    rows += [(base, "-", deleted[base], read[k]) for k, base in enumerate(BASES)]
    rows += [("-", base, inserted[base], read.sum()) for base in BASES]
    table = pd.DataFrame(rows, columns=["ref", "alt", "bases", "sites"])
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


def deletion_runs(errors: Errors) -> pd.DataFrame:
    counts = np.bincount(errors.length[errors.in_group("deletions")], minlength=2)[1:]
    return pd.DataFrame(
        {"length": np.arange(1, len(counts) + 1), "errors": counts, "share": counts / max(counts.sum(), 1)}
    )


def errors_a_read(errors: Errors, reads: int) -> pd.DataFrame:
    """Beside what independent errors at the same mean would give."""
    observed = np.bincount(np.bincount(errors.row, minlength=reads), minlength=1)
    count, mean = np.arange(len(observed)), len(errors.row) / max(reads, 1)
    expected = reads * np.exp(xlogy(count, mean) - mean - gammaln(count + 1))
    return pd.DataFrame({"errors": count, "reads": observed, "expected": expected})
