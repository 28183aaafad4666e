"""A library's errors, counted at each base of each design and in each read."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damagepath.designs.contexts import CONTEXTS, ERROR_TYPES, NO_CONTEXT, base_contexts, encode
from damagepath.files.tables import read_batches
from damagepath.settings.inputs import LibraryPaths
from damagepath.sites.unknown import count_unknown

_BATCH = 1_000_000
# The class of the two end bases, which have no context.
END = len(CONTEXTS)
# Errors as most labs count them, each with its `ERROR_TYPES`.
GROUPS = {"deletions": [2, 4], "substitutions": [0, 1], "insertions": [3]}


def sums_in(cells: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """As a weighted `bincount`, but quick for errors, which most sites of a small library lack."""
    if 4 * np.count_nonzero(present := values != 0) < len(values):
        where = np.flatnonzero(present)
        cells, values = cells[where], values[where]
    return np.bincount(cells, values, count).astype(float, copy=False)  # of no values, the sums are integers


class Sites:
    """All bases of some designs, end to end."""

    def __init__(self, sequences: Iterable[str]) -> None:
        self.sequences = list(sequences)
        self.starts = np.cumsum([0, *map(len, self.sequences)])
        self.lengths = np.diff(self.starts)

    @cached_property
    def bases(self) -> np.ndarray:
        return encode(self.sequences)[0]

    @cached_property
    def design(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.lengths), dtype=np.int32), self.lengths)

    @cached_property
    def position(self) -> np.ndarray:
        return (np.arange(len(self.bases)) - self.starts[self.design]).astype(np.int32)

    @cached_property
    def context(self) -> np.ndarray:
        contexts = base_contexts(self.sequences)[0]
        return np.where(contexts == NO_CONTEXT, np.int8(END), contexts)

    @cached_property
    def run_length(self) -> np.ndarray:
        """The length of the homopolymer that each base lies in."""
        begins = np.diff(self.bases, prepend=np.int8(-1)) != 0
        begins[self.starts[:-1]] = True
        runs = np.diff(np.flatnonzero(begins), append=len(self.bases))
        return np.repeat(runs, runs)

    def by_design(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.starts[:-1], axis=-1, dtype=float)

    def by_context(self, values: np.ndarray) -> np.ndarray:
        return sums_in(self._context_cells, values, len(self.lengths) * (END + 1)).reshape(-1, END + 1)[:, :END]

    @cached_property
    def _context_cells(self) -> np.ndarray:
        return self.design.astype(np.int64) * (END + 1) + self.context


@dataclass(frozen=True)
class SiteCounts:
    sites: Sites
    # For each error type and site. An ambiguous indel is shared among its places.
    errors: np.ndarray
    # For each site, the reads that could have shown an indel there, and those that could have shown a substitution.
    read: np.ndarray
    called: np.ndarray

    def at_risk(self, kind: int) -> np.ndarray:
        return self.called if kind in GROUPS["substitutions"] else self.read

    @cached_property
    def by_group(self) -> np.ndarray:
        """The errors, with a row for each of the `GROUPS`."""
        return np.array([self.errors[kinds].sum(axis=0) for kinds in GROUPS.values()])


@dataclass(frozen=True)
class Reads:
    """Assigned reads, in ascending order of their index."""

    index: np.ndarray
    design: np.ndarray
    distance: np.ndarray

    def where(self, kept: np.ndarray) -> "Reads":
        return Reads(self.index[kept], self.design[kept], self.distance[kept])

    def rows_of(self, index: np.ndarray) -> np.ndarray:
        """-1 for a read that is not among these."""
        return self._rows[np.minimum(index, len(self._rows) - 1)]

    @cached_property
    def _rows(self) -> np.ndarray:
        rows = np.full(self.index.max(initial=0) + 2, -1, np.int32)
        rows[self.index] = np.arange(len(self.index))
        return rows


@dataclass(frozen=True)
class Errors:
    """The errors of some `Reads`: the row of each one's read, its type, and its leftmost site."""

    row: np.ndarray
    kind: np.ndarray
    site: np.ndarray
    length: np.ndarray
    placements: np.ndarray
    # `ref` and `alt`, if they were asked for.
    spelling: pa.Table

    def of_reads(self, kept: np.ndarray) -> "Errors":
        """To go with `Reads.where(kept)`."""
        rows = np.flatnonzero(kept[self.row])
        kind, site, length, placements = (each[rows] for each in (self.kind, self.site, self.length, self.placements))
        return Errors((kept.cumsum() - 1)[self.row[rows]], kind, site, length, placements, self.spelling.take(rows))

    def in_group(self, group: str) -> np.ndarray:
        """Whether each is of that one of the `GROUPS`."""
        return np.isin(np.arange(len(ERROR_TYPES)), GROUPS[group])[self.kind]

    def in_each_read(self, reads: int) -> np.ndarray:
        """A row for each error type."""
        return np.bincount(self.kind.astype(np.int64) * reads + self.row, minlength=len(ERROR_TYPES) * reads).reshape(
            -1, reads
        )


def places(column: pa.Array, names: pa.Array) -> np.ndarray:
    """Where each value of a coded column stands among the `names`; -1 if it does not, or is missing."""
    found = np.append(pc.index_in(column.dictionary, names).fill_null(-1).to_numpy(), np.int32(-1))
    return found[column.indices.fill_null(-1).to_numpy()]


def load_reads(alignments: str, oligos: pd.Series) -> Reads:
    """The reads of these designs."""
    names, parts = pa.array(oligos, pa.string()), [[np.empty(0, np.int64), *np.empty((2, 0), np.int32)]]
    for batch in read_batches(alignments, _BATCH, ["read", "oligo", "distance"], ["oligo"]):
        design = places(batch["oligo"], names)
        columns = (batch["read"].to_numpy(), design, batch["distance"].fill_null(0).to_numpy())
        parts.append([column[design >= 0] for column in columns])
    return Reads(*map(np.concatenate, zip(*parts, strict=True)))


def load_errors(path: str, reads: Reads, sites: Sites, spelt: bool = False) -> Errors:
    letters = ["ref", "alt"] if spelt else []
    parts, spellings = [[np.empty(0, np.int32)] * 5], []
    columns = ["read", "type", "position", "length", "placements", *letters]
    for batch in read_batches(path, _BATCH, columns, ["type", *letters]):
        row = reads.rows_of(batch["read"].to_numpy())
        if (row < 0).any():
            batch, row = batch.filter(row >= 0), row[row >= 0]
        position, placements = batch["position"].to_numpy(), batch["placements"].to_numpy()
        # An insertion before the first base counts at that base.
        site = (sites.starts[reads.design[row]] + np.maximum(position, 0)).astype(np.int32)
        kind = places(batch["type"], pa.array(ERROR_TYPES))
        parts.append([row, kind, site, batch["length"].to_numpy(), np.maximum(placements - (position < 0), 1)])
        spellings.append(batch.select(letters))
    empty = pa.schema([(name, pa.dictionary(pa.int32(), pa.string())) for name in letters]).empty_table()
    row, kind, site, length, placements = map(np.concatenate, zip(*parts, strict=True))
    return Errors(row, kind, site, length, placements, pa.Table.from_batches(spellings) if spellings else empty)


def count_sites(sites: Sites, reads: Reads, errors: Errors, unknown: str) -> SiteCounts:
    total = len(sites.bases)
    cells, share = errors.kind.astype(np.int64) * total + errors.site, 1 / errors.placements
    counts = np.bincount(cells, share, len(ERROR_TYPES) * total).astype(np.float32)
    further = np.flatnonzero(errors.placements > 1)
    for shift in range(1, errors.placements.max(initial=0)):
        further = further[errors.placements[further] > shift]
        np.add.at(counts, cells[further] + shift, share[further].astype(np.float32))
    unread, blanks = count_unknown(read_batches(unknown, _BATCH), reads.rows_of, reads.design, sites.starts)
    read = np.repeat(np.bincount(reads.design, minlength=len(sites.lengths)), sites.lengths) - unread
    return SiteCounts(sites, counts.reshape(-1, total), read.astype(np.float32), (read - blanks).astype(np.float32))


def load_counts(paths: LibraryPaths, oligos: pd.Series, sites: Sites) -> tuple[Reads, Errors, SiteCounts]:
    reads = load_reads(paths.alignments, oligos)
    errors = load_errors(paths.errors, reads, sites)
    return reads, errors, count_sites(sites, reads, errors, paths.unknown)
