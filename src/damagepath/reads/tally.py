"""Counts that add up over the batches of a library."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.limits import LONGEST_READ
from damagepath.reads.alignment.aligner import Aligned, DesignIndex
from damagepath.reads.alignment.calls import HIT, LENGTH, POSITION, TRANSVERSION, TYPE
from damagepath.reads.alignment.hidden import EVERY_ERROR, SUBSTITUTIONS
from damagepath.reads.alignment.hits import ASSIGNED, DISTANCE, END, START, STATUS, STATUSES, TARGET, design_span
from damagepath.reads.alignment.qualities import QUALITY_LEVELS
from damagepath.reads.completion import Damage, PartReads, hidden_edits

POOR_QUALITY = 20
_EXAMPLES = 2000


@dataclass(frozen=True)
class FirstBatch:
    """For a message on reads that do not fit."""

    insert_lengths: np.ndarray
    unassigned: list[str]


class Tally:
    def __init__(self, index: DesignIndex) -> None:
        self.index, designs, longest = index, len(index.names), int(index.lengths.max())
        self.statuses = np.zeros(len(STATUSES), dtype=int)
        self.fragments = self.chimeras = self._reverse = self._hidden = 0
        self.by_distance = np.zeros((designs, longest // 2 + 1), dtype=np.int32)
        self.first_batch: FirstBatch | None = None
        self._read_lengths, self._insert_lengths = np.zeros((2, LONGEST_READ + 1), dtype=int)
        # Position -1, before the first base, is in column 0.
        self._errors_at = np.zeros((len(ERROR_TYPES), longest + 1), dtype=int)
        self._by_size = np.zeros((len(ERROR_TYPES), 2 * longest + 1), dtype=int)
        # How many more reads have each position than the one before it, and how many have an N there.
        self._spans, self._blanks_at = np.zeros(longest + 1, dtype=int), np.zeros(longest + 1, dtype=int)
        # The same steps for the sites that hide every error, and those that hide substitutions.
        self._hidden_spans, self._hidden_blanks = np.zeros((2, longest + 1), dtype=int)
        self._events, self._squared_events = np.zeros(designs), np.zeros(designs)
        self._bases_by_quality, self._changes_by_quality = np.zeros((2, QUALITY_LEVELS), dtype=int)
        self._parts = [np.empty((len(fields(PartReads)), 0), dtype=int)]

    def add(self, reads: np.ndarray, sequences: pa.Array, aligned: Aligned) -> None:
        hits, errors = aligned.hits, aligned.errors
        rows = np.flatnonzero(hits[:, STATUS] == ASSIGNED)
        assigned = hits[rows]
        design, (first, last) = assigned[:, TARGET] >> 1, design_span(assigned, self.index.lengths)
        events = np.bincount(errors[:, HIT], minlength=len(hits))[rows]
        blanks = np.bincount(aligned.blanks[:, 0], minlength=len(hits))[rows]
        self.fragments += len(aligned.fragments.read)
        self.chimeras += len(aligned.chimeras)
        self._reverse += int((assigned[:, TARGET] & 1).sum())
        _count(self.statuses, hits[:, STATUS])
        _count(self._read_lengths, pc.binary_length(sequences).drop_null().to_numpy())
        _count(self._insert_lengths, assigned[:, END] - assigned[:, START])
        np.add.at(self.by_distance.reshape(-1), design * self.by_distance.shape[1] + assigned[:, DISTANCE], np.int32(1))
        _count(self._errors_at, errors[:, TYPE] * self._errors_at.shape[1] + errors[:, POSITION] + 1)
        _count(self._by_size, errors[:, TYPE] * self._by_size.shape[1] + errors[:, LENGTH])
        _count(self._blanks_at, aligned.blanks[:, 1])
        self._spans += np.bincount(first, minlength=len(self._spans)) - np.bincount(last, minlength=len(self._spans))
        _, start, end, level = aligned.hidden.T
        self._hidden += int((end - start).sum())
        for hidden, steps in ((EVERY_ERROR, self._hidden_spans), (SUBSTITUTIONS, self._hidden_blanks)):
            np.add.at(steps, start[level == hidden], 1)
            np.add.at(steps, end[level == hidden], -1)
        self._events += np.bincount(design, events, len(self._events))
        self._squared_events += np.bincount(design, events**2, len(self._events))
        self._bases_by_quality += aligned.quality_counts
        quality = aligned.spelling.quality
        _count(self._changes_by_quality, quality[(errors[:, TYPE] <= TRANSVERSION) & (quality >= 0)])
        partly = np.flatnonzero((last - first < self.index.lengths[design]) | (blanks > 0))
        parts = PartReads(reads[rows], design, assigned[:, DISTANCE], events, first, last, blanks)
        self._parts.append(np.array([column[partly] for column in vars(parts).values()]))
        if self.first_batch is None:
            examples = sequences.take(np.flatnonzero(hits[:, STATUS] != ASSIGNED)[:_EXAMPLES]).drop_null()
            self.first_batch = FirstBatch(hits[:, END] - hits[:, START], examples.to_pylist())

    def accounting(self) -> dict[str, float]:
        """Rates are bases affected for each design base at which that kind of error could be seen."""
        per_design, per_distance = self.by_distance.sum(axis=1), self.by_distance.sum(axis=0)
        reads, whole = per_design.sum() or np.nan, per_design @ self.index.lengths or np.nan
        spanned, known = (sites.sum() or np.nan for sites in self._seen())
        bases = dict(zip(ERROR_TYPES, self._by_size @ np.arange(self._by_size.shape[1]), strict=True))
        rated, changed = self._bases_by_quality.sum() or np.nan, self._changes_by_quality.sum() or np.nan
        lengths = self._read_lengths.cumsum()
        return {
            "sampled": self.statuses.sum(),
            **dict(zip(STATUSES, self.statuses, strict=True)),
            "fragments": self.fragments,
            "chimeras": self.chimeras,
            "reverse": self._reverse,
            "mean_distance": per_distance @ np.arange(len(per_distance)) / reads,
            "error_free": per_distance[0] / reads,
            "deletion_rate": (bases["del"] + bases["delrun"]) / spanned,
            "substitution_rate": (bases["Ti"] + bases["Tv"]) / known,
            "insertion_rate": bases["ins"] / spanned,
            "designs_seen": np.count_nonzero(per_design),
            "read_length": int(np.searchsorted(lengths, lengths[-1] / 2)),
            "unknown_share": 1 - (self._spans.cumsum().sum() - self._blanks_at.sum()) / whole,
            "hidden_share": self._hidden / whole,
            "mean_quality": self._bases_by_quality @ np.arange(QUALITY_LEVELS) / rated,
            "poor_bases": self._bases_by_quality[:POOR_QUALITY].sum() / rated,
            "poor_substitutions": self._changes_by_quality[:POOR_QUALITY].sum() / changed,
        }

    def _seen(self) -> tuple[np.ndarray, np.ndarray]:
        """At each position, the reads that could have shown an indel, and those that could show a substitution."""
        spanned = (self._spans - self._hidden_spans).cumsum()
        return spanned, spanned - self._blanks_at - self._hidden_blanks.cumsum()

    def distances(self) -> pd.DataFrame:
        design, distance = np.nonzero(self.by_distance)
        names = np.array(self.index.names, dtype=object)[design]
        return pd.DataFrame({"oligo": names, "distance": distance, "reads": self.by_distance[design, distance]})

    def positions(self) -> pd.DataFrame:
        """Errors at each position, and the reads in which they could have been seen."""
        kind, column = np.indices(self._errors_at.shape).reshape(2, -1)
        position, (spanned, known) = np.maximum(column - 1, 0), self._seen()
        columns = {
            "type": np.array(ERROR_TYPES)[kind],
            "position": column - 1,
            "errors": self._errors_at.reshape(-1),
            "reads": np.where(kind <= TRANSVERSION, known[position], spanned[position]),
        }
        return pd.DataFrame(columns)

    def lengths(self) -> pd.DataFrame:
        seen = np.flatnonzero(self._read_lengths + self._insert_lengths)
        return pd.DataFrame({"length": seen, "reads": self._read_lengths[seen], "inserts": self._insert_lengths[seen]})

    def qualities(self) -> pd.DataFrame:
        seen = np.flatnonzero(self._bases_by_quality)
        return pd.DataFrame(
            {"quality": seen, "bases": self._bases_by_quality[seen], "substitutions": self._changes_by_quality[seen]}
        )

    def completed(self, rng: np.random.Generator) -> pd.DataFrame:
        """The partly read inserts whose distance grows when it is completed."""
        parts, sizes = PartReads(*np.hstack(self._parts)), self._by_size.sum(axis=0)
        damage = Damage(
            self.index.lengths,
            self.by_distance.sum(axis=1),
            self._events,
            self._squared_events,
            self._errors_at.sum(axis=0)[1:],
            self._spans.cumsum()[:-1],
            self._by_size[: TRANSVERSION + 1].sum() / max(sizes.sum(), 1),
            sizes,
        )
        hidden = hidden_edits(parts, damage, rng)
        grown = hidden > 0
        columns = {
            "read": parts.read[grown],
            "oligo": np.array(self.index.names, dtype=object)[parts.design[grown]],
            "distance": parts.distance[grown],
            "completed_distance": (parts.distance + hidden)[grown],
        }
        return pd.DataFrame(columns)


def _count(counts: np.ndarray, cells: np.ndarray) -> None:
    counts += np.bincount(cells, minlength=counts.size).reshape(counts.shape)
