"""What a library's profile shows, in plain words."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.report.text.phrases import DAMAGE, rounded
from damagepath.stats.linear import Z_95, bonferroni, two_sided_p

NO_CONTEXT = "No context is named, since a few designs or a wrong design file set the rates; see the warnings."
NONE_FRAGILE = "No context, which is a base with its two neighbours, stands out."
# A rate stands out if its whole interval is this many times the usual one.
_NOTABLE = 1.5
# Two errors close together may read as one of another type, and in some contexts more than in others. These are
# the most that this adds, as multiples of the product of their rates: docs/profile.md has the cases.
_RUN_FROM_DELETIONS, _SUBSTITUTION_FROM_INDELS, _ANY_FROM_ANY = 1.5, 4.5, 0.15


def fragile_sites(spectrum: pd.DataFrame, homopolymers: pd.DataFrame) -> str:
    """Of one library, as are the tables below."""
    by_type = spectrum.groupby("type")["errors"].sum()
    if by_type.sum() == 0:
        return "No read has an error."
    high, homopolymers = _fragile(spectrum), _adjusted(homopolymers)
    commonest = f"{DAMAGE[by_type.idxmax()]} ({by_type.max() / by_type.sum():.0%})"
    text = f"Counted as events, whatever their length, the commonest errors are {commonest}. "
    contexts = (f"{DAMAGE[row.type]} in {row.context} ({row.rate / row.usual:.1f} times)" for row in high.itertuples())
    text += (
        f"Against the median context at the same place in the design, the worst are {listed(contexts)}."
        if len(high)
        else "No context stands out."
    )
    lone = homopolymers[homopolymers["length"] == 1].set_index("group")["rate"]
    runs = homopolymers[homopolymers["length"] > 1]
    runs = runs.assign(usual=runs["group"].map(lone), echo=_ANY_FROM_ANY * lone.sum() ** 2)
    shortest = _standing_out(runs).drop_duplicates("group")
    rises = [
        f"{row.rate / row.usual:.1f} times the {row.group} in a run of {row.length}" for row in shortest.itertuples()
    ]
    return text + (f" Against a lone base, a base has {listed(rises)}." if rises else "")


def most_fragile(spectrum: pd.DataFrame) -> str:
    if (high := _fragile(spectrum)).empty:
        return NONE_FRAGILE
    worst = high.iloc[0]
    ratio, low, top = worst[["rate", "low", "high"]] / worst["usual"]
    return (
        f"The middle base of {worst['context']} has {ratio:.1f} times the {DAMAGE[worst['type']]} that are usual at "
        f"its place in the design (95 % interval {low:.1f} to {top:.1f})."
    )


def _fragile(spectrum: pd.DataFrame) -> pd.DataFrame:
    """Ranked by the errors that a context has too many, so that a rare type's contexts do not lead."""
    spectrum = _adjusted(spectrum)
    usual = spectrum.groupby("type")["rate"].median()
    of_indels = _SUBSTITUTION_FROM_INDELS * usual["del"] * usual["ins"]
    echoes = {"delrun": _RUN_FROM_DELETIONS * usual["del"] ** 2, "Ti": of_indels, "Tv": of_indels, "del": 0, "ins": 0}
    echo = spectrum["type"].map(echoes) + _ANY_FROM_ANY * usual.sum() ** 2
    high = _standing_out(spectrum.assign(usual=spectrum["type"].map(usual), echo=echo))
    return high.assign(excess=high["rate"] - high["usual"]).nlargest(4, "excess")


def _standing_out(table: pd.DataFrame) -> pd.DataFrame:
    """The rows whose rate is well above the `usual` and the `echo` of other errors, and by more than chance."""
    # On the scale of cube roots, a count is about normal.
    rate, low, usual = np.cbrt(table[["rate", "low", "usual"]].to_numpy(float).T)
    beyond_chance = bonferroni(two_sided_p(rate - usual, (rate - low) / Z_95), len(table)) < 0.05
    return table[(table["low"] > _NOTABLE * table["usual"] + table["echo"]) & (table["usual"] > 0) & beyond_chance]


def _adjusted(table: pd.DataFrame) -> pd.DataFrame:
    factor = table["adjusted_rate"] / table["rate"]
    return table.assign(rate=table["adjusted_rate"], low=table["low"] * factor, high=table["high"] * factor)


def coverage(evenness: pd.Series, by_gc: pd.DataFrame) -> str:
    text = (
        f"The mean depth is {rounded(evenness['mean_reads'])}, with a Gini coefficient of {evenness['gini']:.2f}. "
        f"Designs without a read: {evenness['no_reads']:,} of {evenness['designs']:,}."
    )
    if np.isfinite(evenness["reads_for_99"]):
        text += f" About {rounded(evenness['reads_for_99'])} reads would see 99 % of them, though a design that is"
        text += " seen may not come back."
    else:
        text += " These reads cannot tell what depth would see 99 % of them; some may be absent from the pool."
    poor, rich = by_gc.iloc[0], by_gc.iloc[-1]
    if min(poor["high"], rich["high"]) * 1.1 < max(poor["low"], rich["low"]):
        ratio = rich["depth"] / max(poor["depth"], 1e-9)
        text += f" The designs richest in GC have {ratio:.2g} times the reads of the poorest."
    return text


def shared_errors(oligos: pd.DataFrame) -> str:
    flagged = oligos["oligo"][oligos["shared_error"].notna()]
    if flagged.empty:
        return ""
    return (
        f" In {len(flagged):,} of the designs, most reads share one error. That points to the design "
        "file, the synthesis or very few molecules, and not to damage."
    )


def worst_designs(oligos: pd.DataFrame, count: int = 15) -> pd.DataFrame:
    columns = ["library", "oligo", "reads", "gc", "max_homopolymer", "error_rate", "deletion_rate", "substitution_rate"]
    ranked = oligos[oligos["reads"] > 0].sort_values("error_rate", ascending=False, kind="stable")
    each = max(2, 4 * count // max(oligos["library"].nunique(), 4))
    worst = ranked.groupby("library", sort=False).head(each).sort_values("library", kind="stable")
    return worst[[*columns, "insertion_rate", "shared_error"]]
