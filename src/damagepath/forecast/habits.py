"""How a library's errors look, apart from their rates: their bases, lengths and clustering, and whose they are."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import gammaincinv

from damagepath.designs.contexts import BASES
from damagepath.files.schemas import SCHEMAS
from damagepath.files.tables import read_batches, read_table
from damagepath.forecast.copying import CHOICES, LONGEST_INSERTION, Habits
from damagepath.molecules.estimate import MOST_INSERTIONS
from damagepath.stored import Stored

_ERRORS, NO_QUALITY = 150_000, 40
# What the molecules are taken to hold of the deletions, substitutions and insertions, where the reads do not show
# it: with short reads, and with a sequencer that adds indels of its own.
_SHORT_READS, _NOISY_READS = (1.0, 0.6, 1.0), (0.1, 0.1, 0.05)
# Among many molecules, reads that stand in a file twice would make all substitutions seem the molecules'.
_MANY_MOLECULES, _MOST_SUBSTITUTIONS = 50, 0.65
_STRETCHES = 30
_SHAPES = (0.02, 1000.0)


def learn_habits(
    stored: Stored, library: pd.Series, pool: pd.DataFrame, events: np.ndarray
) -> tuple[Habits, list[str]]:
    """`library` is its row of the accounting table, and `events` a read's mean errors of each group.

    Also returns what had to be assumed.
    """
    name, designs = library["library"], pool.set_index("oligo")
    errors = _some_errors(stored.of("errors", name))
    deletions, insertions = (errors[errors["type"].isin(kinds)] for kinds in (["del", "delrun"], ["ins"]))
    changes = errors[errors["type"].isin(["Ti", "Tv"])]
    by_quality = read_table(stored.of("qualities", name))
    molecular, assumed = _molecular_shares(library, by_quality)
    qualities = _qualities(by_quality, molecular[1])
    if pd.isna(library["substitution_rate"]):
        assumed.append("The designs are too alike to show substitutions, so none are simulated.")
    # An insertion stands at its leftmost place, so the copy of a base comes before that base.
    sequences, places = designs["sequence"][insertions["oligo"]], insertions["position"] + 1
    beside = pd.Series([text[at : at + 1] for text, at in zip(sequences, places, strict=True)], insertions.index, str)
    fragments = read_table(stored.of("fragments", name)).dropna(subset="oligo")
    habits = Habits(
        molecular,
        frailty(events, molecular, library["error_free"]),
        _by_stretch(deletions["length"], deletions["position"] / designs["length"][deletions["oligo"]].to_numpy()),
        _law(insertions["length"].clip(upper=LONGEST_INSERTION)),
        _by_base(changes["ref"], changes["alt"], 1 - np.eye(len(BASES))),
        _after_base(beside, insertions["alt"].str[:1]),
        qualities,
        len(fragments) / (len(fragments) + library["assigned"]),
        _breaks(fragments, designs["length"][fragments["oligo"]].to_numpy()),
    )
    return habits, assumed


def _some_errors(path: str) -> pd.DataFrame:
    columns = ["oligo", "type", "position", "length", "ref", "alt"]
    first = next(read_batches(path, _ERRORS, columns), None)
    return SCHEMAS["errors"].empty_table().to_pandas() if first is None else first.to_pandas()


def _table(weights: np.ndarray) -> np.ndarray:
    return np.searchsorted(weights.cumsum() / weights.sum(), (np.arange(CHOICES) + 0.5) / CHOICES)


def _law(lengths: pd.Series) -> np.ndarray:
    return _table(np.bincount(lengths.astype(int)) if len(lengths) else np.array([0, 1]))


def _by_stretch(lengths: pd.Series, places: pd.Series) -> np.ndarray:
    stretch, pooled = (places * _STRETCHES).astype(int), np.bincount(_law(lengths)) / CHOICES
    own = (
        np.bincount(lengths[stretch == k].astype(int).clip(upper=len(pooled) - 1), minlength=len(pooled))
        for k in range(_STRETCHES)
    )
    return np.array([_table(counts + pooled) for counts in own])


def _counts(one: pd.Series, other: pd.Series) -> np.ndarray:
    rows, columns = (pd.Index(list(BASES)).get_indexer(each) for each in (one, other))
    known = (rows >= 0) & (columns >= 0)
    return np.bincount((rows * len(BASES) + columns)[known], minlength=len(BASES) ** 2).reshape(len(BASES), -1)


def _by_base(original: pd.Series, changed: pd.Series, prior: np.ndarray) -> np.ndarray:
    return np.array([_table(row) for row in _counts(original, changed) + prior])


def _after_base(beside: pd.Series, inserted: pd.Series) -> np.ndarray:
    """Either a copy of the base before, or a base as the others are."""
    counts = _counts(beside, inserted) + 1.0
    others = (counts * (1 - np.eye(len(BASES)))).sum(axis=0)
    # Of bases that are inserted at random, a quarter repeat the next one, and a further quarter move left past one.
    copies = max((counts.trace() / counts.sum() - 1 / 3) * 1.5, 0)
    return np.array([_table(row) for row in copies * np.eye(len(BASES)) + (1 - copies) * others / others.sum()])


def _molecular_shares(library: pd.Series, by_quality: pd.DataFrame) -> tuple[np.ndarray, list[str]]:
    if pd.isna(indels := library.get("molecular_indels")):
        shares = np.array(_SHORT_READS if library["insertion_rate"] < MOST_INSERTIONS else _NOISY_READS)
        if by_quality["substitutions"].any():  # the molecules have no more than the bases of the usual quality
            usual, whole = by_quality.loc[by_quality["bases"].idxmax()], by_quality[["substitutions", "bases"]].sum()
            shares[1] = min(
                shares[1], usual["substitutions"] / usual["bases"] * whole["bases"] / whole["substitutions"]
            )
        text = (
            f"The reads do not show which errors are the sequencer's. The molecules are given {shares[0]:.0%} of the "
            f"deletions, {shares[1]:.0%} of the substitutions and {shares[2]:.0%} of the insertions."
        )
        return shares, [text]
    substitutions = library["molecular_substitutions"]
    if library["molecules"] > _MANY_MOLECULES and substitutions > _MOST_SUBSTITUTIONS:
        text = (
            "The library has too many molecules to show surely which substitutions are the sequencer's. The molecules "
            f"are given {_MOST_SUBSTITUTIONS:.0%} of them."
        )
        return np.array([indels, _MOST_SUBSTITUTIONS, indels]), [text]
    return np.array([indels, substitutions, indels]), []


def frailty(events: np.ndarray, molecular: np.ndarray, error_free: float) -> np.ndarray:
    """A gamma law with mean 1, as wide as gives the library's share of reads without an error."""
    of_molecule, of_read = events @ molecular, events @ (1 - molecular)

    def excess(shape: float) -> float:
        return float(((1 + of_molecule / shape) * (1 + of_read / shape)) ** -shape - error_free)

    lowest, highest = _SHAPES
    shape = highest if excess(highest) >= 0 else lowest if excess(lowest) <= 0 else brentq(excess, lowest, highest)
    factors = gammaincinv(shape, (np.arange(CHOICES) + 0.5) / CHOICES) + 1e-9
    return factors / factors.mean()


def _qualities(table: pd.DataFrame, molecular: float) -> np.ndarray:
    """The molecules' substitutions have ordinary qualities, so what remains at each is the sequencer's."""
    if table.empty:
        return np.full((2, CHOICES), NO_QUALITY)
    bases, changed = (np.bincount(table["quality"], table[name]) for name in ("bases", "substitutions"))
    miscalled = np.maximum(changed - molecular * changed.sum() * bases / bases.sum(), 0) + 1e-9 * bases
    return np.array([_table(np.maximum(bases - miscalled, 1e-9 * bases)), _table(miscalled)])


def _breaks(fragments: pd.DataFrame, lengths: np.ndarray) -> np.ndarray:
    if fragments.empty:
        return np.zeros((3, CHOICES))
    rows = np.array(
        [fragments["start"] / lengths, fragments["end"] / lengths, fragments["kind"] == "inner_loss"], float
    )
    return np.ascontiguousarray(rows[:, np.arange(CHOICES) * len(fragments) // CHOICES])
