"""Errors that are not the pool's: those of a few flooding designs, and those of a wrong design file."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.files.schemas import RATES
from damagepath.settings.inputs import LibraryPaths
from damagepath.sites.counts import Sites, load_errors, load_reads
from damagepath.warned import Warned

COLUMNS = ["oligo", "length", "reads", "observed_error_rate", *RATES]
_RATES = {"deletion_rate": "deleted", "substitution_rate": "substituted", "insertion_rate": "inserted"}
# A design floods a library with so many times the median design's reads, and this share of all.
_FLOOD_TIMES, _FLOOD_SHARE = 15, 0.02
# Such designs set the rates if they have this share of the reads, or shift the error rate by this much.
_MOST_OF_ONE, _MOST_OF_FEW, _MOST_SHIFT = 0.3, 0.5, 0.15
_FEWEST_DESIGNS = 20

_MOST_DESIGNS, _MOST_COMPARED, _FEWEST_READS = 3000, 60_000, 5
# The shares of a design's reads from which an error is agreed on, and from which it shows copies of one molecule.
_AGREED, _COPIED = 0.75, 0.2
_RESPELT = 3
_WINDOW, _BEYOND_MOLECULES = 12, 4
_LEAST_SHARE, _FEWEST_AGREEING = 0.03, 6
# Per read. Reads that are all copies of one molecule have fewer indels of their own.
_OWN_INDELS = 0.03


def jackpot(library: pd.Series, oligos: pd.DataFrame) -> list[Warned]:
    """From the library's rows of `accounting` and `oligos`."""
    seen = oligos[oligos["reads"] > 0]
    if not (heavy := _flooding(seen["reads"].to_numpy())).any():
        return []
    bases = seen["reads"] * seen["length"]
    share, rest = bases[heavy].sum() / bases.sum(), seen[~heavy]
    whole, without = (np.average(own["observed_error_rate"], weights=bases[own.index]) for own in (seen, rest))
    beyond_chance = abs(whole - without) > 4 * np.sqrt(without * share / bases.sum())
    if not (_swamp(heavy, share) or (abs(whole - without) > _MOST_SHIFT * without and beyond_chance)):
        return []
    # A deep design's own rates are hardly shrunk, so they can be taken out of the library's.
    rates = (
        f"{max(library[name] - seen[name][heavy] @ bases[heavy] / bases.sum(), 0) / (1 - share):.2%} {word}"
        for name, word in _RATES.items()
    )
    text = (
        f"{_flood(library['library'], seen['oligo'][heavy], share)}, which sets the error rates. Without "
        f"{'it' if heavy.sum() == 1 else 'them'} the rate is {without:.2%} per base and not {whole:.2%}: "
        f"{listed(rates)}. Go by these, and look for a contaminating clone or too many PCR cycles."
    )
    return [Warned.of("jackpot", [library["library"]], text)]


def jackpot_in_counts(name: str, reads: np.ndarray, oligos: pd.Series) -> list[Warned]:
    heavy = _flooding(reads)
    if not _swamp(heavy, share := reads[heavy].sum() / max(reads.sum(), 1)):
        return []
    text = (
        f"{_flood(name, oligos[heavy], share)}, so all others seem to have lost a part of their share. Look for a "
        "contaminating clone or too many PCR cycles, and take such designs out of the table and the design file."
    )
    return [Warned.of("jackpot", [name], text)]


def _flooding(reads: np.ndarray) -> np.ndarray:
    if len(seen := reads[reads > 0]) < _FEWEST_DESIGNS:
        return np.zeros(len(reads), bool)
    return reads > max(_FLOOD_TIMES * np.median(seen), _FLOOD_SHARE * seen.sum())


def _swamp(heavy: np.ndarray, share: float) -> bool:
    return share >= (_MOST_OF_ONE if heavy.sum() == 1 else _MOST_OF_FEW)


def _flood(library: str, oligos: pd.Series, share: float) -> str:
    which = f"design {oligos.item()} has" if len(oligos) == 1 else f"designs {listed(oligos, 4)} have"
    return f"In {_called(library)}, the {which} {share:.0%} of the reads"


def design_file(name: str, oligos: pd.DataFrame, sequences: pd.Series, paths: LibraryPaths) -> list[Warned]:
    """`oligos` has the library's rows of that table, and `sequences` are in the same order.

    Copies of few molecules agree too. But then more designs have errors in a part of their reads than in all.
    """
    deep = np.flatnonzero((oligos["reads"] >= _FEWEST_READS) & ~_flooding(oligos["reads"].to_numpy()))
    if len(deep) < _FEWEST_DESIGNS:
        return []
    most = int(np.clip(_MOST_COMPARED / oligos["reads"].iloc[deep].median(), 300, _MOST_DESIGNS))
    rows = np.sort(np.random.default_rng(0).permutation(deep)[:most])
    tried, sites = oligos.iloc[rows], Sites(sequences.iloc[rows].tolist())
    errors = load_errors(paths.errors, load_reads(paths.alignments, tried["oligo"]), sites)
    keys, first, reads = np.unique(errors.site * np.int64(8) + errors.kind, return_index=True, return_counts=True)
    design = np.searchsorted(sites.starts, keys // 8, "right") - 1
    share, position = reads / tried["reads"].to_numpy()[design], keys // 8 - sites.starts[design]
    # Other errors nearby make an alignment spell the same difference in other ways.
    enough = max(_AGREED - _RESPELT * tried["observed_error_rate"].median(), 0.5)
    agreed, copied = share >= enough, (share >= _COPIED) & (reads > 1)

    # A column for each stretch of the design, and a last one for all of it.
    marks = np.zeros((2, len(rows), sites.lengths.max() // _WINDOW + 2), bool)
    for table, kept in zip(marks, (agreed, copied), strict=True):
        table[design[kept], position[kept] // _WINDOW] = table[design[kept], -1] = True
    agreeing, in_part = marks[0].sum(axis=0), (marks[1] & ~marks[0]).sum(axis=0) + 1
    usual = max(np.median((agreeing / in_part)[:-1]), 0.25)
    stretches = (agreeing > _BEYOND_MOLECULES * usual * in_part + 4 * np.sqrt(agreeing))[:-1]
    own_indels = np.count_nonzero((reads == 1) & ~errors.in_group("substitutions")[first]) / tried["reads"].sum()
    anywhere = agreeing[-1] > _BEYOND_MOLECULES * in_part[-1] and own_indels > _OWN_INDELS
    wrong = marks[0][:, -1] if anywhere else marks[0][:, :-1][:, stretches].any(axis=1)
    if wrong.sum() < max(_FEWEST_AGREEING, _LEAST_SHARE * len(rows)):
        return []
    start, end = np.quantile(
        position[agreed & wrong[design] & (anywhere | stretches[position // _WINDOW])], [0.05, 0.95]
    )
    where = f", mostly at bases {start + 1:.0f} to {end + 1:.0f}" * bool(end - start < np.median(sites.lengths) / 2)
    others = tried[~wrong]
    rate = ""
    if len(others) >= _FEWEST_DESIGNS:
        rest = np.average(others["observed_error_rate"], weights=others["reads"])
        rate = f"; the other designs have {rest:.2%} per base"
    text = (
        f"In {_called(name)}, the reads of {wrong.mean():.0%} of the designs agree with each other and not with the "
        f"design file{where}, as in {listed(tried['oligo'][wrong], 3)}. Few molecules do not explain that. The "
        f"differences count as errors{rate}. Check that this is the file that was ordered."
    )
    return [Warned.of("design_file", [name], text)]


def _called(library: str) -> str:
    return "the library" if library == "library" else library
