"""Reads that lie no nearer to their design than a foreign read might."""

import numpy as np

from damagepath.reads.alignment.calls import DELETION, DELETION_RUN, HIT, INSERTION, LENGTH, POSITION, TYPE, call_errors
from damagepath.reads.alignment.evidence import Evidence, own_bases
from damagepath.reads.alignment.hits import AMBIGUOUS, ASSIGNED, DISTANCE, FIRST, LAST, STATUS, TARGET
from damagepath.reads.alignment.pool import Pool
from damagepath.reads.bases import Packed


def chance_matches(reads: Packed, hits: np.ndarray, pool: Pool, evidence: Evidence) -> np.ndarray:
    """The rows of such hits. One whose own bases have no error stands, however few they are."""
    rows = np.flatnonzero((hits[:, STATUS] <= AMBIGUOUS) & (hits[:, DISTANCE] > 0))
    own = own_bases(pool, evidence, *(hits[rows, column] for column in (TARGET, FIRST, LAST)))
    doubtful = hits[rows, DISTANCE] > evidence.most_errors[own]
    if not doubtful.any():
        return rows[:0]
    rows, own, asked = rows[doubtful], own[doubtful], hits.copy()
    asked[:, STATUS] = AMBIGUOUS
    asked[rows, STATUS] = ASSIGNED
    calls = call_errors(reads, asked, Packed(pool.bases, pool.starts)).errors
    inserted, deleted = calls[:, TYPE] == INSERTION, np.isin(calls[:, TYPE], (DELETION, DELETION_RUN))
    first = calls[:, POSITION].clip(0)
    last = first + np.where(deleted, calls[:, LENGTH], 1)
    struck = own_bases(pool, evidence, hits[calls[:, HIT], TARGET] & ~1, first, last)

    def in_each(values: np.ndarray) -> np.ndarray:
        return np.bincount(calls[:, HIT], values, len(hits))[rows].astype(int)

    # A run of lost bases is one error, and leaves fewer bases to go by.
    events = in_each(np.where(inserted, calls[:, LENGTH], 1) * (struck > 0))
    lost = in_each((struck - 1).clip(0))
    as_runs = events <= evidence.most_errors[own - lost]
    return rows[~as_runs & (events + lost > evidence.most_errors[own].clip(0))]
