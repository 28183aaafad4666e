"""A library's errors by context, base, length, read and homopolymer."""

from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import gammaincinv, gammaln, xlogy

from damagepath.designs.contexts import BASES, CONTEXTS, ERROR_TYPES, LONGEST_RUN
from damagepath.sites.counts import END, GROUPS, Errors, SiteCounts, Sites
from damagepath.sites.model import fit_factors


def rates_with_intervals(errors: np.ndarray, at_risk: np.ndarray) -> pd.DataFrame:
    """A row for each column of the designs' counts, with a Poisson interval widened as far as designs differ."""
    total, sites = errors.sum(axis=0), at_risk.sum(axis=0)
    known = np.where(sites > 0, sites, np.nan)
    dispersion = np.maximum(((errors - at_risk * total / known) ** 2).sum(axis=0) / np.maximum(total, 1), 1)
    low = np.where(total > 0, gammaincinv(np.maximum(total, 1e-9) / dispersion, 0.025), 0) * dispersion / known
    high = gammaincinv(total / dispersion + 1, 0.975) * dispersion / known
    return pd.DataFrame({"errors": total, "sites": sites, "rate": total / known, "low": low, "high": high})


class _BesidePosition:
    """Rates of classes of sites, given their positions: primers put the same contexts where errors are commonest."""

    def __init__(self, sites: Sites, classes: np.ndarray, count: int) -> None:
        self._cells, self._count = sites.position.astype(np.intp) * count + classes, count
        self._shape = (int(sites.lengths.max()), count)

    def rates(self, errors: np.ndarray, at_risk: np.ndarray) -> np.ndarray:
        sums = (np.bincount(self._cells, values, self._shape[0] * self._count) for values in (errors, at_risk))
        rate, (_, by_class) = fit_factors(
            next(sums), next(sums), list(np.indices(self._shape).reshape(2, -1)), self._shape
        )
        return rate * by_class


def site_spectrum(counts: SiteCounts) -> pd.DataFrame:
    sites, adjusted = counts.sites, _BesidePosition(counts.sites, counts.sites.context, END + 1)
    called, read = sites.by_context(counts.called), sites.by_context(counts.read)
    return pd.concat(
        rates_with_intervals(sites.by_context(errors), called if kind in GROUPS["substitutions"] else read).assign(
            type=ERROR_TYPES[kind], context=CONTEXTS, adjusted_rate=adjusted.rates(errors, counts.at_risk(kind))[:END]
        )
        for kind, errors in enumerate(counts.errors)
    )


def homopolymers(counts: SiteCounts) -> pd.DataFrame:
    sites, lengths = counts.sites, np.minimum(counts.sites.run_length, LONGEST_RUN) - 1
    adjusted, tables = _BesidePosition(sites, lengths, LONGEST_RUN), []
    for group, kinds in GROUPS.items():
        errors, at_risk = counts.errors[kinds].sum(axis=0), counts.at_risk(kinds[0])
        table = rates_with_intervals(*(sites.by_class(values, lengths, LONGEST_RUN) for values in (errors, at_risk)))
        table = table.assign(group=group, length=table.index + 1, adjusted_rate=adjusted.rates(errors, at_risk))
        tables.append(table[table["sites"] > 0])
    return pd.concat(tables)


def error_bases(counts: SiteCounts, errors: Errors) -> pd.DataFrame:
    """A row for each `ref` and `alt`, of which one is - for an indel. Insertions are over all bases read."""
    called, read = (np.bincount(counts.sites.bases, each, len(BASES)) for each in (counts.called, counts.read))
    substituted, rows = np.isin(errors.kind, GROUPS["substitutions"]), []
    original = np.where(substituted, counts.sites.bases[errors.site], -1)
    for k, ref in enumerate(BASES):
        became = _letters(errors.spelling["alt"], original == k)
        rows += [(ref, alt, became[alt], called[k]) for alt in BASES if alt != ref]
    deleted = _letters(errors.spelling["ref"], np.isin(errors.kind, GROUPS["deletions"]))
    inserted = _letters(errors.spelling["alt"], np.isin(errors.kind, GROUPS["insertions"]))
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
    counts = np.bincount(errors.length[np.isin(errors.kind, GROUPS["deletions"])], minlength=2)[1:]
    return pd.DataFrame(
        {"length": np.arange(1, len(counts) + 1), "errors": counts, "share": counts / max(counts.sum(), 1)}
    )


def errors_a_read(errors: Errors, reads: int) -> pd.DataFrame:
    """Beside what independent errors at the same mean would give."""
    observed = np.bincount(np.bincount(errors.row, minlength=reads), minlength=1)
    count, mean = np.arange(len(observed)), len(errors.row) / max(reads, 1)
    expected = reads * np.exp(xlogy(count, mean) - mean - gammaln(count + 1))
    return pd.DataFrame({"errors": count, "reads": observed, "expected": expected})
