"""Counts that add up over the batches of a library, and the verdict on whether its reads fit the pool."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from damagepath.designs.contexts import ERROR_TYPES
from damagepath.errors import DamagepathError
from damagepath.reads.alignment.aligner import Aligned, Aligner
from damagepath.reads.alignment.assignment import ASSIGNED, DISTANCE, END, START, STATUS, STATUSES, TARGET
from damagepath.reads.alignment.calls import LENGTH, POSITION, TYPE

# If most reads are further than this from their designs, the designs are not what was sequenced.
_PLAUSIBLE_DISTANCE = 0.15
_EXAMPLES = 2000


class Tally:
    def __init__(self, aligner: Aligner) -> None:
        self._aligner = aligner
        self._statuses = np.zeros(len(STATUSES), dtype=int)
        self._reverse = 0
        longest = int(aligner.lengths.max())
        self._distances = np.zeros((len(aligner.names), longest // 2 + 1), dtype=np.int32)
        # Position -1, before the first base, is in column 0.
        self._positions = np.zeros((len(ERROR_TYPES), longest + 1), dtype=int)
        self._bases = np.zeros(len(ERROR_TYPES))
        self._unassigned: Counter[str] = Counter()
        self._insert_lengths = np.empty(0)

    def add(self, sequences: pa.Array, aligned: Aligned) -> None:
        hits, calls = aligned.hits, aligned.calls
        assigned = hits[hits[:, STATUS] == ASSIGNED]
        self._statuses += np.bincount(hits[:, STATUS], minlength=len(STATUSES))
        self._reverse += int((assigned[:, TARGET] & 1).sum())
        cells = (assigned[:, TARGET] >> 1) * self._distances.shape[1] + assigned[:, DISTANCE]
        np.add.at(self._distances.reshape(-1), cells, np.int32(1))
        np.add.at(self._positions.reshape(-1), calls[:, TYPE] * self._positions.shape[1] + calls[:, POSITION] + 1, 1)
        self._bases += np.bincount(calls[:, TYPE], calls[:, LENGTH], len(ERROR_TYPES))
        if not len(self._insert_lengths):
            self._insert_lengths = hits[:, END] - hits[:, START]
            examples = sequences.take(np.flatnonzero(hits[:, STATUS] != ASSIGNED)[:_EXAMPLES])
            self._unassigned.update(examples.drop_null().to_pylist())

    def accounting(self) -> dict[str, Any]:
        """Rates are bases affected for each design base read."""
        per_design, per_distance = self._distances.sum(axis=1), self._distances.sum(axis=0)
        reads = per_design.sum() or np.nan
        rate = dict(zip(ERROR_TYPES, self._bases / (per_design @ self._aligner.lengths or np.nan), strict=True))
        return {
            "sampled": self._statuses.sum(),
            **dict(zip(STATUSES, self._statuses, strict=True)),
            "reverse": self._reverse,
            "mean_distance": per_distance @ np.arange(len(per_distance)) / reads,
            "error_free": per_distance[0] / reads,
            "deletion_rate": rate["del"] + rate["delrun"],
            "substitution_rate": rate["Ti"] + rate["Tv"],
            "insertion_rate": rate["ins"],
            "designs_seen": np.count_nonzero(per_design),
        }

    def distances(self) -> pd.DataFrame:
        design, distance = np.nonzero(self._distances)
        names = np.array(self._aligner.names, dtype=object)[design]
        return pd.DataFrame({"oligo": names, "distance": distance, "reads": self._distances[design, distance]})

    def positions(self) -> pd.DataFrame:
        """Errors at each position, and the reads whose design reaches it."""
        by_length = np.bincount(self._aligner.lengths, self._distances.sum(axis=1)).astype(int)
        kind, column = np.indices(self._positions.shape).reshape(2, -1)
        columns = {
            "type": np.array(ERROR_TYPES)[kind],
            "position": column - 1,
            "errors": self._positions.reshape(-1),
            "reads": by_length[::-1].cumsum()[::-1][column],
        }
        return pd.DataFrame(columns)

    def check(self, source: str, settings: Mapping[str, Any]) -> None:
        """Stop if the reads do not fit the designs. `source` names the library and its files."""
        total, assigned = self._statuses.sum(), self._statuses[ASSIGNED]
        counts = dict(zip(STATUSES, self._statuses, strict=True))
        lengths, inserts = self._aligner.lengths, self._insert_lengths
        far = np.arange(self._distances.shape[1]) > _PLAUSIBLE_DISTANCE * lengths[:, None]
        if assigned == 0 or assigned < settings["min_assigned"] * total:
            problem = f"only {assigned / total:.1%} of {total:,} reads belong to a design"
        elif settings["min_assigned"] and self._distances[far].sum() > assigned / 2:
            problem = f"most reads differ from their design in over {_PLAUSIBLE_DISTANCE:.0%} of its bases"
        else:
            return
        if counts["unmerged"] > total / 4:
            mend = "The mates do not overlap; set `reads.mates` to r1 if read 1 spans the design."
        elif counts["too_short"] > total / 4 or np.median(inserts) < 0.85 * np.median(lengths):
            mend = (
                "The reads are too short to span their designs. Merge the pairs with `reads.mates: merge`; or, if "
                "the designs include primers that the reads lack, set `reads.left_primer` and `reads.right_primer`."
            )
        else:
            mend = (
                "Check that reads and designs are of the same pool. If primers surround the designs in the reads, "
                "set `reads.left_primer` and `reads.right_primer`."
            )
        examples = "".join(f"\n  {count:,} x {read[:160]}" for read, count in self._unassigned.most_common(3))
        raise DamagepathError(
            f"{source}: {problem} ({', '.join(f'{count:,} {status}' for status, count in counts.items() if count)}). "
            f"Inserts have {inserts.min()} to {inserts.max()} bases, and designs {lengths.min()} to {lengths.max()}. "
            + mend
            + (f"\nThe commonest of the first unassigned reads:{examples}" if examples else "")
        )
