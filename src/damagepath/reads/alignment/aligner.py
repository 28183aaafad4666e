"""Assign a batch of reads and call their errors."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from damagepath.files.tables import read_table
from damagepath.reads.alignment.assignment import assign
from damagepath.reads.alignment.calls import call_errors
from damagepath.reads.alignment.chance import chance_matches
from damagepath.reads.alignment.chimeras import switched_ends, two_designs
from damagepath.reads.alignment.evidence import weigh_pool
from damagepath.reads.alignment.fragments import Fragments, find_fragments
from damagepath.reads.alignment.hidden import HiddenSites
from damagepath.reads.alignment.hits import AMBIGUOUS, ASSIGNED, END, NO_MATCH, OPEN, START, STATUS, TOO_SHORT, UNMERGED
from damagepath.reads.alignment.open_ends import assign_open
from damagepath.reads.alignment.placement import fewest_seeded, place
from damagepath.reads.alignment.pool import index_pool
from damagepath.reads.alignment.qualities import Spelling, count_qualities, mask, pack_qualities, spell
from damagepath.reads.alignment.rescue import LOWEST_CHAIN, Rescue
from damagepath.reads.alignment.seeding import seeded_bases
from damagepath.reads.bases import Packed, pack
from damagepath.reads.layout.flanks import Flanks, build_flanks
from damagepath.reads.layout.model import Layout
from damagepath.reads.layout.survey import Survey, survey_ends

# A placement that scores under this, or under half of the bases that it spans, is too doubtful to learn from.
_LOWEST_SCORE = 24


@dataclass(frozen=True)
class Aligned:
    """What `hits`, `calls`, `qualities` and `fragments` make of a batch."""

    hits: np.ndarray
    errors: np.ndarray
    spelling: Spelling
    blanks: np.ndarray
    quality_counts: np.ndarray
    fragments: Fragments
    # The reads that are parts of two designs, and the rows of `HiddenSites.in_reads`.
    chimeras: np.ndarray
    hidden: np.ndarray


class DesignIndex:
    """The distinct designs, indexed once for all libraries."""

    def __init__(self, designs: pd.DataFrame, max_distance: float) -> None:
        distinct = designs[designs["duplicate_of"].isna()]
        self.names: list[str] = distinct["oligo"].tolist()
        self.lengths: np.ndarray = distinct["length"].to_numpy()
        self.pool = index_pool(distinct["sequence"].tolist(), max_distance)
        self.targets = Packed(self.pool.bases, self.pool.starts)
        self.evidence = weigh_pool(self.pool)
        self.hidden = HiddenSites.of(self.pool, self.evidence)
        # As in a library of variants, where nothing but common seeds can place a read.
        self.mostly_shared = bool(
            np.median(np.diff(self.evidence.own_before[self.pool.starts]) / self.pool.longest) < 0.1
        )
        self.rescue = Rescue(self.targets, self.pool.long_seeds.k)
        self.shortest_insert = self.pool.shortest - self.pool.widest_limit

    @classmethod
    def read(cls, designs: str, max_distance: float) -> "DesignIndex":
        index = cls(read_table(designs, ["oligo", "sequence", "length", "duplicate_of"]), max_distance)
        pa.default_memory_pool().release_unused()  # for a large pool, several times the size of its table
        return index

    def survey(self, sequences: pa.Array, qualities: pa.Array) -> Survey:
        """The ends of the reads whose place on a design is beyond doubt."""
        placed = place(pack(sequences), self.pool, common_seeds=True)
        length, matched = self.lengths[placed.target >> 1], placed.end - placed.start
        sure = (placed.score >= np.minimum(_LOWEST_SCORE, length * 2 // 3)) & (2 * placed.score >= matched)
        # A short match with a rival is only a primer that many designs share.
        sure &= (placed.score > placed.rival_score) | (2 * placed.score > length)
        return survey_ends(
            sequences.filter(sure).to_pylist(),
            qualities.filter(sure).to_pylist(),
            strand=placed.target[sure] & 1,
            in_read=(placed.start[sure], placed.end[sure]),
            in_design=(placed.first[sure], placed.last[sure]),
            design_length=length[sure],
            insertions=int(placed.insertions[sure].sum()),
        )


class Aligner:
    """For the reads of one library. Threads may share one."""

    def __init__(
        self, index: DesignIndex, layout: Layout, min_quality: int, only_strand: int, count_chimeras: bool
    ) -> None:
        """`only_strand` is 0 or 1 if nearly all reads are on that strand, and otherwise -1.

        With `count_chimeras`, a chimera that is near enough to one design stays a damaged copy of it.
        """
        self._count_chimeras = count_chimeras
        self._index, self._min_quality, self._only_strand = index, min_quality, only_strand
        self._flanks: Flanks = build_flanks(layout.sides, index.shortest_insert, index.targets)

    def align(self, sequences: pa.Array, qualities: pa.Array) -> Aligned:
        reads, rated, targets = pack(sequences), pack_qualities(qualities), self._index.targets
        hits = self._assign(sequences, reads, np.empty((len(sequences), 0), np.int64))
        if sequences.null_count:
            hits[sequences.is_null().to_numpy(zero_copy_only=False), STATUS] = UNMERGED
        # Reads of another pool share too little with any design for the last two searches to find anything.
        lost = np.flatnonzero(hits[:, STATUS] == NO_MATCH)
        seeded = seeded_bases(pack(sequences.take(lost)), self._index.pool)
        self._rescue(sequences, hits, lost[seeded >= LOWEST_CHAIN])
        chimeras = self._weigh(reads, hits)
        broken = lost[seeded >= fewest_seeded(self._index.pool)]
        fragments, parted = self._parts(sequences, hits, np.setdiff1d(broken, chimeras, assume_unique=True))
        if self._min_quality:
            mask(reads, rated, self._min_quality, hits, targets)
        errors, blanks = self._index.hidden.visible(call_errors(reads, hits, targets), hits)
        spelling = spell(reads, rated, hits, errors, targets)
        counts, hidden = count_qualities(reads, rated, hits), self._index.hidden.in_reads(hits)
        return Aligned(hits, errors, spelling, blanks, counts, fragments, np.append(chimeras, parted), hidden)

    def _weigh(self, reads: Packed, hits: np.ndarray) -> np.ndarray:
        """Take back the hits that two designs, or chance, explain better than damage. Returns the chimeras."""
        pool, evidence, chimeras = self._index.pool, self._index.evidence, np.empty(0, int)
        if not self._count_chimeras:
            chimeras = np.flatnonzero(switched_ends(reads, hits, pool, evidence))
            hits[chimeras, STATUS] = NO_MATCH
        hits[chance_matches(reads, hits, pool, evidence), STATUS] = NO_MATCH
        return chimeras

    def _assign(self, sequences: pa.Array, reads: Packed, proposals: np.ndarray) -> np.ndarray:
        hits = assign(reads, self._index.pool, self._flanks, proposals, False)
        if len(left := np.flatnonzero(hits[:, STATUS] == OPEN)):
            hits[left] = assign_open(
                pack(sequences.take(left)), self._index.pool, self._flanks, proposals[left], self._only_strand
            )
            # Where one strand's ends are known, a badly damaged read of that strand can still be found.
            if len(left := left[hits[left, STATUS] == NO_MATCH]):
                again = assign(pack(sequences.take(left)), self._index.pool, self._flanks, proposals[left], True)
                found = np.isin(again[:, STATUS], (ASSIGNED, AMBIGUOUS))
                hits[left[found]] = again[found]
        return hits

    def _rescue(self, sequences: pa.Array, hits: np.ndarray, lost: np.ndarray) -> None:
        """Try the designs that mappy proposes for the `lost` reads of about a design's length."""
        pool, size = self._index.pool, hits[:, END] - hits[:, START]
        fits = (self._index.shortest_insert <= size) & (size <= pool.longest + pool.widest_limit)
        lost = lost[fits[lost]]
        proposals = self._index.rescue.propose(sequences.take(lost).to_pylist())
        if (found := proposals[:, 0] >= 0).any():
            retried = sequences.take(lost[found])
            hits[lost[found]] = self._assign(retried, pack(retried), proposals[found])

    def _parts(self, sequences: pa.Array, hits: np.ndarray, lost: np.ndarray) -> tuple[Fragments, np.ndarray]:
        """Of the reads that match no whole design, those that are part of one, and those that are parts of two."""
        lost, index = lost[hits[lost, STATUS] == NO_MATCH], self._index
        reads = pack(sequences.take(lost))
        placed = place(reads, index.pool, common_seeds=index.mostly_shared)
        fragments, parted = find_fragments(reads, placed, index.pool, index.evidence, self._flanks), two_designs(placed)
        cut_short = lost[fragments.cut_short[~parted[fragments.cut_short]]]
        hits[cut_short, STATUS] = TOO_SHORT
        return replace(fragments, read=lost[fragments.read], cut_short=cut_short), lost[parted]
