"""From the libraries' alignments and errors to the tables of the profile."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from damagepath.designs.features import FEATURES
from damagepath.files.tables import read_table, write_result, write_table
from damagepath.profile.coverage import coverage_by_gc, evenness
from damagepath.profile.errors import (
    SiteClasses,
    deletion_runs,
    error_bases,
    errors_a_read,
    homopolymers,
    site_spectrum,
)
from damagepath.profile.multiqc import write_multiqc
from damagepath.profile.oligos import design_rates
from damagepath.settings.inputs import LibraryPaths
from damagepath.sites.counts import GROUPS, Sites, count_sites, load_errors, load_reads


def write_profile(
    designs: str,
    accounting: str,
    libraries: Sequence[LibraryPaths],
    outputs: Mapping[str, str],
    sample_names: Sequence[str],
) -> None:
    """`libraries` and their names for MultiQC are in the order of `accounting`. `outputs` has each table's path."""
    pool, series = read_table(designs), read_table(accounting)
    pool = pool[pool["duplicate_of"].isna()].reset_index(drop=True)
    sites, tables = Sites(pool["sequence"]), defaultdict(list)
    by_site = np.zeros((len(GROUPS), len(sites.bases)), np.float32)
    contexts, run_lengths = SiteClasses.contexts(sites), SiteClasses.run_lengths(sites)
    for library, paths in zip(series.itertuples(), libraries, strict=True):
        reads = load_reads(paths.alignments, pool["oligo"])
        errors = load_errors(paths.errors, reads, sites, spelt=True)
        counts, depth = count_sites(sites, reads, errors, paths.unknown), np.bincount(reads.design, minlength=len(pool))
        by_site += counts.by_group
        found = {
            "site_spectrum": site_spectrum(counts, contexts),
            "error_bases": error_bases(counts, errors),
            "deletion_runs": deletion_runs(errors),
            "errors_a_read": errors_a_read(errors, len(reads.index)),
            "homopolymers": homopolymers(counts, run_lengths),
            "coverage_gc": coverage_by_gc(depth, pool["gc"]),
            "evenness": evenness(depth, library.sampled),
            "oligos": pool[["oligo", *FEATURES]].join(design_rates(counts, reads, errors)),
        }
        for kind, table in found.items():
            tables[kind].append(table.assign(library=library.library))
    hit = np.flatnonzero(by_site.any(axis=0))
    places = {"oligo": pd.Categorical.from_codes(sites.design[hit], pool["oligo"]), "position": sites.position[hit]}
    tables["design_errors"] = [pd.DataFrame(places | dict(zip(GROUPS, by_site[:, hit], strict=True)))]
    for kind, parts in tables.items():
        write = write_result if kind in ("oligos", "evenness") else write_table
        write(pd.concat(parts), outputs[kind], kind, {})
    write_multiqc(series.merge(pd.concat(tables["evenness"]), on="library").set_axis(sample_names), outputs["multiqc"])
