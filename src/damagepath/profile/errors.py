"""A library's errors by context, base, length, read and homopolymer."""

from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.special import gammaincinv, gammaln, xlogy

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES
from damagepath.sites.counts import GROUPS, Errors, SiteCounts

BASES = "ACGT"
LONGEST_RUN = 8


def rates_with_intervals(errors: np.ndarray, at_risk: np.ndarray) -> pd.DataFrame:
    """A row for each column of the designs' counts, with a Poisson interval widened as far as designs differ."""
    total, sites = errors.sum(axis=0), at_risk.sum(axis=0)
    known = np.where(sites > 0, sites, np.nan)
    dispersion = np.maximum(((errors - at_risk * total / known) ** 2).sum(axis=0) / np.maximum(total, 1), 1)
    low = np.where(total > 0, gammaincinv(np.maximum(total, 1e-9) / dispersion, 0.025), 0) * dispersion / known
    high = gammaincinv(total / dispersion + 1, 0.975) * dispersion / known
    return pd.DataFrame({"errors": total, "sites": sites, "rate": total / known, "low": low, "high": high})


def site_spectrum(counts: SiteCounts) -> pd.DataFrame:
    sites = counts.sites
    called, read = sites.by_context(counts.called), sites.by_context(counts.read)
    return pd.concat(
        rates_with_intervals(sites.by_context(errors), called if kind in GROUPS["substitutions"] else read).assign(
            type=ERROR_TYPES[kind], context=CONTEXTS
        )
        for kind, errors in enumerate(counts.errors)
    )


def homopolymers(counts: SiteCounts) -> pd.DataFrame:
    sites, lengths = counts.sites, np.minimum(counts.sites.run_length, LONGEST_RUN) - 1
    table = pd.concat(
        rates_with_intervals(
            sites.by_class(counts.errors[kinds].sum(axis=0), lengths, LONGEST_RUN),
            sites.by_class(counts.at_risk(kinds[0]), lengths, LONGEST_RUN),
        ).assign(group=group, length=np.arange(1, LONGEST_RUN + 1))
        for group, kinds in GROUPS.items()
    )
    return table[table["sites"] > 0]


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
