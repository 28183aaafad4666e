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
        bases = np.bincount(errors.row, errors.length * np.isin(errors.kind, kinds), len(reads.design))
        sums, squares = (np.bincount(reads.design, values, count) for values in (bases, bases**2))
        at_risk = counts.sites.by_design(counts.at_risk(kinds[0]))
        rate = sums.sum() / max(at_risk.sum(), 1)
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
    sites = counts.sites
    rows = np.flatnonzero((2 * np.bincount(errors.site, minlength=len(sites.bases)) > counts.called)[errors.site])
    table = (
        errors.spelling.take(rows)
        .to_pandas()
        .astype(str)
        .assign(site=errors.site[rows], kind=errors.kind[rows], placements=errors.placements[rows])
    )
    table = table.value_counts(sort=False).reset_index(name="reads").sort_values(["site", "kind", "ref", "alt"])
    site, kind, reads = (table[name].to_numpy(int) for name in ("site", "kind", "reads"))
    depth = np.maximum(np.where(np.isin(kind, GROUPS["substitutions"]), counts.called[site], counts.read[site]), reads)
    usual = np.zeros(len(site))
    for classes in (each.astype(np.intp) for each in (sites.position, sites.run_length, sites.context)):
        read = np.maximum(np.bincount(classes, counts.read), 1)
        for k in np.unique(kind):
            rates = np.bincount(classes, counts.errors[k]) / read
            usual = np.where(kind == k, np.maximum(usual, rates[classes[site]]), usual)
    usual *= table["placements"].to_numpy(int)
    chance, position = bdtrc(reads - 1, depth.astype(int), np.minimum(_MARGIN * usual, 0.8)), sites.position[site]
    table = table.assign(design=sites.design[site], position=position + 1, share=reads / depth)
    table = table[(table["share"] > 0.5) & (chance * len(sites.bases) < _FALSE_FLAGS)]
    words = [_in_words(ERROR_TYPES[row.kind], row.ref, row.alt, row.position) for row in table.itertuples()]
    return (
        table.assign(words=words)
        .groupby("design")
        .agg(shared_error=("words", "; ".join), shared_share=("share", "max"))
    )


def _in_words(kind: str, ref: str, alt: str, position: int) -> str:
    if kind == "ins":
        return f"{alt} inserted at {position}"
    return f"{ref} deleted at {position}" if kind.startswith("del") else f"{ref} to {alt} at {position}"
