"""One library's profile, taken over blocks of designs so that memory does not follow the size of the pool."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np
import pandas as pd

from damagepath.designs.contexts import blocks
from damagepath.profiling import errors as kinds
from damagepath.profiling import oligos
from damagepath.profiling.errors import RateSums, SiteClasses
from damagepath.settings.inputs import LibraryPaths
from damagepath.sites.counts import GROUPS, Errors, Reads, Sites, count_sites, load_errors, load_reads

_AT_SITES = (*GROUPS, "deleted")


@dataclass(frozen=True)
class _Part:
    by_context: list[RateSums]
    by_run_length: list[RateSums]
    bases: np.ndarray
    by_class: np.ndarray
    common: pd.DataFrame
    # For each design, read and deletion.
    depth: np.ndarray
    by_design: np.ndarray
    errors_in_read: np.ndarray
    deleted: np.ndarray
    # The sites that have errors, counted through the whole pool, and each of the `_AT_SITES` there.
    hit: np.ndarray
    at_hit: np.ndarray


class _Block:
    def __init__(self, pool: pd.DataFrame, rows: slice) -> None:
        self._end, self._sites = rows.stop, Sites(pool["sequence"][rows].tolist())
        self._first_design, self._first_site = rows.start, int(pool["length"][: rows.start].sum())
        self._longest = int(pool["length"].max())
        self._contexts = SiteClasses.contexts(self._sites, self._longest)
        self._run_lengths = SiteClasses.run_lengths(self._sites, self._longest)

    def of(self, reads: Reads, errors: Errors, unknown: str) -> _Part:
        """From the reads and errors of the whole pool."""
        if not (own := (reads.design >= self._first_design) & (reads.design < self._end)).all():
            errors = errors.of_reads(own)
            reads = reads.where(own)
        reads, errors = (
            replace(reads, design=reads.design - self._first_design),
            replace(errors, site=errors.site - self._first_site),
        )
        counts = count_sites(self._sites, reads, errors, unknown)
        by_group = zip((types[0] for types in GROUPS.values()), counts.by_group, strict=True)
        gone, size = errors.in_group("deletions"), len(self._sites.bases) + 1
        starts, ends = (
            np.bincount(at, minlength=size) for at in (errors.site[gone], (errors.site + errors.length)[gone])
        )
        deleted = (starts - ends).cumsum()[:-1]
        hit = np.flatnonzero(counts.by_group.any(axis=0) | (deleted > 0))
        return _Part(
            list(self._contexts.sums(counts, enumerate(counts.errors))),
            list(self._run_lengths.sums(counts, by_group)),
            kinds.count_bases(counts, errors),
            oligos.class_sums(counts, self._longest),
            oligos.common_errors(counts, errors, self._first_design),
            np.bincount(reads.design, minlength=len(self._sites.lengths)),
            oligos.design_sums(counts, reads, errors),
            np.bincount(errors.row, minlength=len(reads.index)),
            errors.length[gone],
            self._first_site + hit,
            np.vstack([counts.by_group[:, hit], deleted[hit].astype(np.float32)]),
        )


class Profiler:
    """For the libraries of one pool. It also adds up their errors at each site."""

    def __init__(self, pool: pd.DataFrame) -> None:
        self._pool, self._rows = pool, blocks(pool["length"].tolist())
        self._sites = Sites(pool["sequence"].tolist())
        # Most pools are one block, which then serves all libraries.
        self._only = _Block(pool, self._rows[0]) if len(self._rows) == 1 else None
        self._hit, self._at_hit = np.empty(0, int), np.empty((len(_AT_SITES), 0), np.float32)

    def tables(self, paths: LibraryPaths) -> dict[str, pd.DataFrame]:
        reads = load_reads(paths.alignments, self._pool["oligo"])
        errors = load_errors(paths.errors, reads, self._sites, spelt=True)
        parts = [(self._only or _Block(self._pool, rows)).of(reads, errors, paths.unknown) for rows in self._rows]

        def joined(name: str) -> np.ndarray:
            return np.concatenate([getattr(part, name) for part in parts], axis=-1)

        def summed(name: str) -> Iterator[RateSums]:
            return (reduce(add, same) for same in zip(*(getattr(part, name) for part in parts), strict=True))

        self._add_sites(joined("hit"), joined("at_hit"))
        common, by_class = pd.concat(part.common for part in parts), np.sum([part.by_class for part in parts], axis=0)
        shared = oligos.shared_errors(common, by_class, self._pool["length"].sum())
        return {
            "site_spectrum": kinds.site_spectrum(summed("by_context")),
            "error_bases": kinds.error_bases(np.sum([part.bases for part in parts], axis=0)),
            "deletion_runs": kinds.deletion_runs(joined("deleted")),
            "errors_a_read": kinds.errors_a_read(joined("errors_in_read")),
            "homopolymers": kinds.homopolymers(summed("by_run_length")),
            "oligos": oligos.design_rates(joined("depth"), joined("by_design")).join(shared),
        }

    def design_errors(self) -> pd.DataFrame:
        """Over all libraries so far."""
        starts = self._sites.starts
        design = np.searchsorted(starts, self._hit, "right") - 1
        places = {
            "oligo": pd.Categorical.from_codes(design, self._pool["oligo"]),
            "position": self._hit - starts[design],
        }
        return pd.DataFrame(places | dict(zip(_AT_SITES, self._at_hit, strict=True)))

    def _add_sites(self, hit: np.ndarray, at_hit: np.ndarray) -> None:
        both = np.sort(np.append(self._hit, hit), kind="stable")
        both = both[np.diff(both, prepend=-1) > 0]
        sums = np.zeros((len(_AT_SITES), len(both)), np.float32)
        sums[:, np.searchsorted(both, self._hit)] = self._at_hit
        sums[:, np.searchsorted(both, hit)] += at_hit
        self._hit, self._at_hit = both, sums
