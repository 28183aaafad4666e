"""Each design's error rates, and the errors that most of its reads share."""

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.sites.counts import END, GROUPS, Errors, Reads, SiteCounts
from damagepath.sites.model import shrunk_ratios

# A shared error is held against this many times the usual rate at its position, in its context or in its
# homopolymer, since a sequencer has blind spots of its own.
_MARGIN = 5
_CLASSES = ("position", "run_length", "context")
_FALSE_FLAGS = 0.05


def design_sums(counts: SiteCounts, reads: Reads, errors: Errors) -> np.ndarray:
    """For each of the `GROUPS`: the sums of a read's bases affected and of their square, and the bases at risk."""
    count, found = len(counts.sites.lengths), []
    for group, kinds in GROUPS.items():
        bases = np.bincount(errors.row, errors.length * errors.in_group(group), len(reads.design))
        sums, squares = (np.bincount(reads.design, values, count) for values in (bases, bases**2))
        found.append([sums, squares, counts.sites.by_design(counts.at_risk(kinds[0]))])
    return np.array(found)


def design_rates(depth: np.ndarray, by_group: np.ndarray) -> pd.DataFrame:
    """Bases affected for each base read, as in the accounting, but shrunk toward the pool's where reads are few."""
    columns, observed = {}, np.zeros(len(depth))
    for group, (sums, squares, at_risk) in zip(GROUPS, by_group, strict=True):
        rate = sums.sum() / (at_risk.sum() or np.nan)
        # Errors come in runs and cluster in reads, so a count of bases varies more than a Poisson's.
        within = (squares - sums**2 / np.maximum(depth, 1)).sum() / max(np.maximum(depth - 1, 0).sum(), 1)
        dispersion = max(within / max(sums.sum() / max(depth.sum(), 1), 1e-12), 1)
        columns[f"{group[:-1]}_rate"] = rate * shrunk_ratios(sums, rate * at_risk, dispersion)
        observed += sums / np.where(at_risk > 0, at_risk, np.nan)
    return pd.DataFrame(
        {"reads": depth, **columns, "error_rate": sum(columns.values()), "observed_error_rate": observed}
    )


def class_sums(counts: SiteCounts, longest: int) -> np.ndarray:
    """For each of the `_CLASSES` and its levels: the errors of each type, and then the bases read."""
    size, sites = max(longest + 1, END + 1), counts.sites
    kind, site = np.divmod(hit := np.flatnonzero(counts.errors != 0), len(sites.bases))
    found = []
    for levels in (getattr(sites, name) for name in _CLASSES):
        errors = np.bincount(kind * size + levels[site], counts.errors.ravel()[hit], len(ERROR_TYPES) * size)
        found.append(np.vstack([errors.reshape(-1, size), np.bincount(levels, counts.read, size)]))
    return np.array(found)


def common_errors(counts: SiteCounts, errors: Errors, first_design: int) -> pd.DataFrame:
    """The errors at sites where over half of the reads, and more than one, have some error."""
    sites, at_site = counts.sites, np.bincount(errors.site, minlength=len(counts.called))[errors.site]
    rows = np.flatnonzero((2 * at_site > counts.called[errors.site]) & (at_site > 1))
    site = errors.site[rows]
    columns = {
        "design": first_design + sites.design[site],
        **{name: getattr(sites, name)[site] for name in _CLASSES},
        "kind": errors.kind[rows],
        "placements": errors.placements[rows],
        "at_risk": np.where(errors.in_group("substitutions")[rows], counts.called[site], counts.read[site]),
        "reads": at_site[rows],
    }
    return pd.DataFrame(columns).join(errors.spelling.take(rows).to_pandas())


def shared_errors(common: pd.DataFrame, by_class: np.ndarray, sites: int) -> pd.DataFrame:
    """By design, the errors that over half of its reads have, and more than chance explains at any of the `sites`."""
    rates = by_class[:, :-1] / np.maximum(by_class[:, -1:], 1)
    usual = np.max([own[common["kind"], common[name]] for own, name in zip(rates, _CLASSES, strict=True)], axis=0)
    # Most fail even if all errors at their site are alike, and need not be spelt out.
    table = _beyond_chance(common.assign(rate=np.minimum(_MARGIN * (usual * common["placements"]), 0.8)), sites)
    if table.empty:
        return pd.DataFrame({"shared_error": pd.Series(dtype=str), "shared_share": pd.Series(dtype=float)})
    alike = table.astype({"ref": str, "alt": str}).groupby(
        ["design", "position", "kind", "ref", "alt", "rate", "at_risk"]
    )
    table = _beyond_chance(alike.size().reset_index(name="reads"), sites)
    words = [_in_words(ERROR_TYPES[row.kind], row.ref, row.alt, row.position + 1) for row in table.itertuples()]
    return (
        table.assign(words=words)
        .groupby("design")
        .agg(shared_error=("words", "; ".join), shared_share=("share", "max"))
    )


def _beyond_chance(table: pd.DataFrame, tests: int) -> pd.DataFrame:
    """The rows whose `reads` are over half of those `at_risk`, and too many for their `rate`."""
    reads = table["reads"].to_numpy()
    depth = np.maximum(table["at_risk"].to_numpy(int), reads)
    chance = bdtrc(reads - 1, depth, table["rate"].to_numpy())
    return table.assign(share=reads / depth)[(2 * reads > depth) & (chance * tests < _FALSE_FLAGS)]


def _in_words(kind: str, ref: str, alt: str, position: int) -> str:
    if kind == "ins":
        return f"{alt} inserted at {position}"
    return f"{ref} deleted at {position}" if kind.startswith("del") else f"{ref} to {alt} at {position}"
