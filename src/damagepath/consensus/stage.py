"""From a library's reads and alignments to its tables `consensus` and `thinned`."""

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from damagepath.consensus.clusters import MOST_READS, gather
from damagepath.consensus.library import ABSENT, Decoder, learn_channel
from damagepath.files.atomic import write_text
from damagepath.files.tables import read_table, write_table
from damagepath.settings.stages import SeedSettings
from damagepath.stored import Stored

# Mean reads per design. They are the same for all libraries, so that these can be compared at equal depth.
DEPTHS = np.array([0.25, 0.5, 1, 2, 3, 5, 8, 12, 20, 35, *(60 * 2.0 ** np.arange(12))])
# What the reads of designs that are too long for them count as.
_UNPLACED = ["too_short", "unmerged"]
_HARDLY_READ, _FEWEST_LACKING, _LEAST_EXPLAINED = 0.05, 20, 0.3


def read_pool(stored: Stored) -> pd.DataFrame:
    """The distinct designs."""
    designs = stored.read("designs", ["oligo", "sequence", "length", "duplicate_of"])
    return designs[designs["duplicate_of"].isna()].reset_index(drop=True)


def decoder_of(
    stored: Stored, library: str, pool: pd.DataFrame, seed: int, threads: int = 1, only: np.ndarray | None = None
) -> Decoder:
    clusters = gather(stored.of("reads", library), stored.of("alignments", library), pool, seed, only)
    channel = learn_channel(stored.of("counts", library), stored.of("errors", library))
    return Decoder.of(clusters, channel, pool["sequence"], threads)


def write_consensus(stored: Stored, library: str, settings: SeedSettings, threads: int) -> None:
    pool, outputs = read_pool(stored), stored.outputs("reconstruct", library=library)
    decoder = decoder_of(stored, library, pool, settings.seed, threads)
    clusters, counts = decoder.clusters, decoder.clusters.counts()
    distance, sequences = decoder.read(counts, spelt=True)
    whole = _rows(pool, clusters.depth, distance).assign(sequence=pd.Series(sequences, np.flatnonzero(counts), str))
    thinned, mean = [_rows(pool, counts, distance).assign(depth=0.0)[:0]], clusters.depth.mean()
    for depth in DEPTHS[0.9 * mean > DEPTHS][::-1]:
        fewer = clusters.counts(depth / mean)
        changed = fewer != counts
        distance, counts = np.where(changed, decoder.read(fewer * changed)[0], distance), fewer
        thinned.append(_rows(pool, counts, distance).assign(depth=depth)[counts > 0])

    unread, unplaced = clusters.unread.max(axis=1).tolist(), read_table(stored.of("counts", library))
    longest = _longest_within_reach(pool["length"], clusters.depth, unplaced.filter(_UNPLACED).to_numpy().sum())
    spanned = _spans(pool["sequence"], *unread) and longest == int(pool["length"].max())
    facts = {"library": library, "unread": unread, "longest": longest, "spanned": spanned}
    write_table(whole.assign(covering=clusters.covering()), outputs["consensus"], "consensus", settings, **facts)
    write_table(pd.concat(thinned), outputs["thinned"], "thinned", settings)
    write_text(outputs["fasta"], as_fasta(whole))


def usable_by_reads(tried: pd.DataFrame, corrects: int) -> np.ndarray:
    """From rows of those tables, the chance that 0, 1, ... reads give a design back. It does not fall with more."""
    reads = np.minimum(tried["reads"], MOST_READS)
    cases, won = (np.bincount(reads, values, MOST_READS + 1) for values in (None, tried["distance"] <= corrects))
    seen = np.flatnonzero(cases)
    chance = np.zeros(MOST_READS + 1)
    chance[seen] = isotonic_regression(won[seen] / cases[seen], weights=cases[seen]).x
    return np.maximum.accumulate(chance)


def _spans(designs: pd.Series, head: int, tail: int) -> bool:
    """Ends that are never read hold nothing of the file if all designs share them."""
    return not (head or tail) or len({(each[:head], each[len(each) - tail :]) for each in designs}) == 1


def _longest_within_reach(lengths: pd.Series, reads: np.ndarray, unplaced: int) -> int:
    """Longer designs have next to no reads, and about as many as they lack were too short or could not be merged."""
    by_length = pd.Series(reads).groupby(lengths).mean()
    longest = int(by_length.index[by_length >= _HARDLY_READ * reads.mean()].max())
    lacking = (lengths > longest).sum() * reads[lengths <= longest].mean()
    return longest if _FEWEST_LACKING <= lacking <= unplaced / _LEAST_EXPLAINED else int(lengths.max())


def as_fasta(consensus: pd.DataFrame) -> str:
    found = consensus.dropna(subset="sequence")
    records = zip(found["oligo"], found["reads"], found["sequence"], strict=True)
    return "".join(f">{name} reads={reads}\n{sequence}\n" for name, reads, sequence in records)


def _rows(pool: pd.DataFrame, reads: np.ndarray, distance: np.ndarray) -> pd.DataFrame:
    known = pd.arrays.IntegerArray(distance, distance == ABSENT)
    return pd.DataFrame({"oligo": pool["oligo"], "reads": reads, "distance": known})
