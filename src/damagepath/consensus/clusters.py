"""A library's reads by design: turned to its strand, without their flanks, and in random order."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from damagepath.compiled import kernel
from damagepath.consensus.edits import ANY
from damagepath.files.tables import read_batches
from damagepath.reads.bases import N, Packed, pack
from damagepath.sites.counts import places

# Further reads of one design hardly change its consensus.
MOST_READS = 40
_BATCH = 50_000
# An end counts as never read if under this share of the reads reach it.
_HARDLY_ANY, _SCATTER = 0.02, 6
# So many reads can show that the designs of one length are too long for them.
_FEWEST_OF_LENGTH = 10
_PLACES = ["start", "end", "design_start", "design_end"]


@dataclass(frozen=True)
class Clusters:
    reads: Packed
    # Where each design's reads begin among them, with the end of the last.
    starts: np.ndarray
    # A number between 0 and 1 for each read, rising within a design. Those under a share are a sample of that size.
    lots: np.ndarray
    # All reads of each design, of which only the first are kept.
    depth: np.ndarray
    # Of all those, the reads that reach the end which fewer reach.
    reaching: np.ndarray
    # Two rows, with the bases at each design's start and end that the library never reads. They are cut off.
    unread: np.ndarray

    def counts(self, share: float = 1.0) -> np.ndarray:
        """The reads of each design that a sample of this size would have."""
        return np.minimum(np.diff(np.append(0, np.cumsum(self.lots < share))[self.starts]), MOST_READS)

    def covering(self) -> np.ndarray:
        """About how many of the reads that a consensus uses show its least read end."""
        return self.reaching * MOST_READS // np.maximum(self.depth, MOST_READS)


def gather(reads: str, alignments: str, pool: pd.DataFrame, seed: int, only: np.ndarray | None = None) -> Clusters:
    """From the tables of those names, for the designs of the `pool`. `only` may name the reads to use."""
    names, lengths = pa.array(pool["oligo"], pa.string()), pool["length"].to_numpy()
    distinct, group = np.unique(lengths, return_inverse=True)
    depth, margins = np.zeros(len(pool), int), np.zeros((2, len(distinct), lengths.max() + 1), int)
    for rows, design in _assigned(alignments, names, ["design_start", "design_end"], only):
        depth += np.bincount(design, minlength=len(pool))
        for side, bases in enumerate(_unread(rows, lengths[design])):
            cells = group[design] * margins.shape[2] + bases
            margins[side] += np.bincount(cells, minlength=margins[side].size).reshape(len(distinct), -1)
    head, tail = unread = np.array([_never_read_by_length(side)[group] for side in margins])

    rng, parts, lots = np.random.default_rng([seed, 11]), [np.empty((0, 7), np.int64)], [np.empty(0)]
    reaching = np.zeros((2, len(pool)), int)
    for rows, design in _assigned(alignments, names, ["record", "strand", *_PLACES], only):
        lot = rng.random(len(design))
        kept = lot * depth[design] < 1.5 * MOST_READS
        before, after = _unread(rows, lengths[design])
        turned = places(rows["strand"], pa.array(["+", "-"]))
        record, start, end = (rows[name].to_numpy() for name in (_record(rows), "start", "end"))
        before, after = before - head[design], after - tail[design]
        reaching += [np.bincount(design[short <= 0], minlength=len(pool)) for short in (before, after)]
        parts.append(np.column_stack([record, start, end, turned, before, after, design])[kept])
        lots.append(lot[kept])
    inserts, lot = np.concatenate(parts), np.concatenate(lots)
    order = np.argsort(inserts[:, -1] + lot)
    starts = np.searchsorted(inserts[order, -1], np.arange(len(pool) + 1))
    return Clusters(_cut_out(reads, inserts[order]), starts, lot[order], depth, reaching.min(axis=0), unread)


def _assigned(
    alignments: str, names: pa.Array, columns: list[str], only: np.ndarray | None
) -> Iterator[tuple[pa.RecordBatch, np.ndarray]]:
    present = [name for name in columns if name in pq.read_schema(alignments).names]
    for batch in read_batches(alignments, 4 * _BATCH, ["read", "oligo", *present], ["oligo", "strand"]):
        design = places(batch["oligo"], names)
        kept = (design >= 0) & (True if only is None else np.isin(batch["read"].to_numpy(), only))
        yield batch.filter(kept), design[kept]


def _never_read_by_length(margins: np.ndarray) -> np.ndarray:
    """A length has its own if most of its reads stop there. Otherwise the whole library's holds."""
    found = np.full(len(margins), _never_read(margins.sum(axis=0)))
    for k in np.flatnonzero(margins.sum(axis=1) >= _FEWEST_OF_LENGTH):
        own = _never_read(margins[k])
        if 2 * margins[k, : own + _SCATTER].sum() > margins[k].sum():
            found[k] = own
    return found


def _never_read(reads: np.ndarray) -> int:
    """From the reads that stop so many bases short of an end. Indels scatter those that reach furthest a little."""
    furthest = int(np.searchsorted(reads.cumsum(), _HARDLY_ANY * reads.sum()))
    return furthest + int(reads[furthest : furthest + _SCATTER].argmax())


def _record(rows: pa.RecordBatch) -> str:
    """The first releases did not split joined reads."""
    return "record" if "record" in rows.schema.names else "read"


def _unread(rows: pa.RecordBatch, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if "design_start" not in rows.schema.names:
        return 0 * lengths, 0 * lengths
    return rows["design_start"].to_numpy(), lengths - rows["design_end"].to_numpy()


def _cut_out(reads: str, inserts: np.ndarray) -> Packed:
    """What a read did not reach is filled with unknown bases."""
    record, start, end, _, before, after, _ = inserts.T
    starts = np.append(0, np.maximum(before + end - start + after, 1).cumsum())
    letters, by_record = Packed(np.full(starts[-1], ANY, np.uint8), starts), np.argsort(record, kind="stable")
    in_order = record[by_record]
    for batch in read_batches(reads, _BATCH, ["read", "sequence"]):
        index = batch["read"].to_numpy()
        own = by_record[np.searchsorted(in_order, index[0]) : np.searchsorted(in_order, index[-1], "right")]
        _copy(pack(batch["sequence"]), np.searchsorted(index, record[own]), inserts, own, letters)
    return letters


@kernel
def _copy(reads: Packed, rows: np.ndarray, inserts: np.ndarray, own: np.ndarray, letters: Packed) -> None:
    for k in range(len(own)):
        _, start, end, turned, before, after, _ = inserts[own[k]]
        # Where a read stops inside its design, its last few bases may have been taken for the start of an adapter.
        rest = reads.starts[rows[k] + 1] - reads.starts[rows[k]] - end
        regained = min(rest, max(before if turned else after, 0)) * (rest <= 2 * _SCATTER)
        end, before = end + regained, before - regained * turned
        source = reads.bases[reads.starts[rows[k]] + start : reads.starts[rows[k]] + end]
        target = letters.bases[letters.starts[own[k]] : letters.starts[own[k] + 1]]
        for j in range(max(-before, 0), min(len(source), len(target) - before)):
            base = source[np.uint64(len(source) - 1 - j if turned else j)]
            target[np.uint64(j + before)] = ANY if base == N else 1 << (base ^ 3 * turned)
