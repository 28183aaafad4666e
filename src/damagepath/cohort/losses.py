"""Failure as real loss: the designs that cannot be reconstructed at each visit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.consensus.stage import decoder_of, usable_by_reads
from damagepath.files.tables import read_metadata, read_table
from damagepath.settings.inputs import LossSource
from damagepath.stored import Stored


@dataclass(frozen=True)
class Losses:
    # For each visit, and for half B of the baseline. Of replicates, one that gives a design back is enough.
    at_visit: dict[str, np.ndarray]
    in_half_b: np.ndarray
    # The chance of loss with 0, 1, ... of the baseline's reads, among the oligos that half B gives back.
    by_reads: np.ndarray
    # The reads of half A, in each baseline library. They alone may measure an oligo's damage.
    half_a: dict[str, np.ndarray]

    @classmethod
    def of(cls, source: LossSource, visits: pd.DataFrame, oligos: pd.DataFrame, split: pd.DataFrame) -> "Losses":
        stored, baselines = Stored(source.folder), visits[visits["role"] == "baseline"]

        def lost_in(library: str) -> np.ndarray:
            distance = read_table(stored.of("consensus", library), ["oligo", "distance"]).set_index("oligo")["distance"]
            return ~(distance[oligos["oligo"]] <= source.corrects).to_numpy()

        at_visit = {name: np.all([*map(lost_in, rows)], axis=0) for name, rows in visits.groupby("visit")["library"]}
        in_half_b, half_a = np.ones(len(oligos), bool), {}
        for library, first in zip(baselines["library"], baselines["first_read"], strict=True):
            half_a[library], half_b = (split["read"][split["half"] == half].to_numpy() - first for half in "AB")
            if len(oligos):
                seed = read_metadata(stored.of("consensus", library))["settings"]["seed"]
                decoder = decoder_of(stored, library, oligos, seed, only=half_b)
                in_half_b &= decoder.read(decoder.clusters.counts())[0] > source.corrects
        tables = (stored.of(kind, name) for kind in ("consensus", "thinned") for name in baselines["library"])
        tried = pd.concat(read_table(path, ["oligo", "reads", "distance"]) for path in tables)
        by_reads = 1 - usable_by_reads(tried[tried["oligo"].isin(oligos["oligo"][~in_half_b])], source.corrects)
        return cls(at_visit, in_half_b, by_reads, half_a)
