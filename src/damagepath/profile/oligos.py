"""Each design's error rates, and the errors that most of its reads share."""

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.sites.counts import GROUPS, Errors, Reads, SiteCounts
from damagepath.sites.model import shrunk_ratios

# A shared error is held against this many times the usual rate at its position, in its context or in its
# homopolymer, since a sequencer has blind spots of its own.
_MARGIN = 5
_FALSE_FLAGS = 0.05


def design_rates(counts: SiteCounts, reads: Reads, errors: Errors) -> pd.DataFrame:
    """Bases affected for each base read, as in the accounting, but shrunk toward the pool's where reads are few."""
    count = len(counts.sites.lengths)
    depth, columns, observed = np.bincount(reads.design, minlength=count), {}, np.zeros(count)
    for group, kinds in GROUPS.items():
        bases = np.bincount(errors.row, errors.length * errors.in_group(group), len(reads.design))
        sums, squares = (np.bincount(reads.design, values, count) for values in (bases, bases**2))
        at_risk = counts.sites.by_design(counts.at_risk(kinds[0]))
        rate = sums.sum() / (at_risk.sum() or np.nan)
        # Errors come in runs and cluster in reads, so a count of bases varies more than a Poisson's.
        within = (squares - sums**2 / np.maximum(depth, 1)).sum() / max(np.maximum(depth - 1, 0).sum(), 1)
        dispersion = max(within / max(bases.mean(), 1e-12), 1)
        columns[f"{group[:-1]}_rate"] = rate * shrunk_ratios(sums, rate * at_risk, dispersion)
        observed += sums / np.where(at_risk > 0, at_risk, np.nan)
    table = pd.DataFrame(
        {"reads": depth, **columns, "error_rate": sum(columns.values()), "observed_error_rate": observed}
    )
    return table.join(shared_errors(counts, errors))


def shared_errors(counts: SiteCounts, errors: Errors) -> pd.DataFrame:
    """By design, the errors that over half of its reads have, and more than chance explains anywhere in the pool."""
    sites, at_site = counts.sites, np.bincount(errors.site, minlength=len(counts.called))
    rows = np.flatnonzero(2 * at_site[errors.site] > counts.called[errors.site])
    site, kind = errors.site[rows], errors.kind[rows]
    rate = np.minimum(_MARGIN * (_usual_rates(counts, site, kind) * errors.placements[rows]), 0.8)
    at_risk = np.where(errors.in_group("substitutions")[rows], counts.called[site], counts.read[site])
    table = pd.DataFrame({"row": rows, "site": site, "kind": kind, "rate": rate, "at_risk": at_risk})
    # Most fail even if all errors at their site are alike, and need not be spelt out.
    table = _beyond_chance(table.assign(reads=at_site[site]), len(at_site))
    if table.empty:
        return pd.DataFrame({"shared_error": pd.Series(dtype=str), "shared_share": pd.Series(dtype=float)})
    spelling = errors.spelling.take(table["row"].to_numpy()).to_pandas().astype(str).set_axis(table.index)
    alike = table.join(spelling).groupby(["site", "kind", "ref", "alt", "rate", "at_risk"]).size()
    table = _beyond_chance(alike.reset_index(name="reads"), len(at_site))
    words = [
        _in_words(ERROR_TYPES[row.kind], row.ref, row.alt, sites.position[row.site] + 1) for row in table.itertuples()
    ]
    return (
        table.assign(words=words, design=sites.design[table["site"]])
        .groupby("design")
        .agg(shared_error=("words", "; ".join), shared_share=("share", "max"))
    )


def _usual_rates(counts: SiteCounts, site: np.ndarray, kind: np.ndarray) -> np.ndarray:
    """The highest of that type's rates at the site's position, in its length of homopolymer and in its context."""
    sites, usual = counts.sites, np.zeros(len(site))
    hit = np.flatnonzero(counts.errors != 0)
    hit_kind, hit_site = np.divmod(hit, len(sites.bases))
    for classes in (sites.position, sites.run_length, sites.context):
        read = np.maximum(np.bincount(classes, counts.read), 1)
        cells, size = hit_kind * len(read) + classes[hit_site], len(ERROR_TYPES) * len(read)
        rates = np.bincount(cells, counts.errors.ravel()[hit], size).reshape(-1, len(read)) / read
        usual = np.maximum(usual, rates[kind, classes[site]])
    return usual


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
