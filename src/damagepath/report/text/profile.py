"""What a library's profile shows, in plain words."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.report.text.words import DAMAGE

# A rate stands out if its whole interval is this many times the usual one.
_NOTABLE = 1.5


def fragile_sites(spectrum: pd.DataFrame, homopolymers: pd.DataFrame) -> str:
    """Of one library, as are the tables below."""
    by_type = spectrum.groupby("type")["errors"].sum()
    if by_type.sum() == 0:
        return "No read has an error."
    spectrum, homopolymers = _adjusted(spectrum), _adjusted(homopolymers)
    spectrum = spectrum.assign(usual=spectrum.groupby("type")["rate"].transform("median"))
    # Ranked by the errors that a context has too many, so that a rare type's contexts do not lead.
    high = spectrum[(spectrum["low"] > _NOTABLE * spectrum["usual"]) & (spectrum["usual"] > 0)]
    high = high.assign(excess=high["rate"] - high["usual"]).nlargest(4, "excess")
    text = f"The commonest errors are {DAMAGE[by_type.idxmax()]} ({by_type.max() / by_type.sum():.0%}). "
    contexts = (f"{DAMAGE[row.type]} in {row.context} ({row.rate / row.usual:.1f} times)" for row in high.itertuples())
    text += (
        f"Against their type's median context, the worst are {listed(contexts)}."
        if len(high)
        else "No context stands out."
    )
    rises = []
    for group, rows in homopolymers.groupby("group", sort=False):
        single = rows["rate"][rows["length"] == 1].sum()
        if single and len(worse := rows[rows["low"] > _NOTABLE * single]):
            first = worse.iloc[0]
            rises.append(f"{first['rate'] / single:.1f} times the {group} in a run of {first['length']}")
    return text + (f" Against a lone base, a base has {listed(rises)}." if rises else "")


def _adjusted(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(rate=table["adjusted_rate"], low=table["low"] * table["adjusted_rate"] / table["rate"])


def coverage(evenness: pd.Series, by_gc: pd.DataFrame) -> str:
    text = (
        f"Designs have {evenness['mean_reads']:,.0f} reads on average, with a Gini coefficient of "
        f"{evenness['gini']:.2f}, and {evenness['no_reads']:,} of {evenness['designs']:,} have none."
    )
    if np.isfinite(evenness["reads_for_99"]):
        text += f" About {float(format(evenness['reads_for_99'], '.2g')):,.0f} reads would see 99 % of them."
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
    return (
        ranked.groupby("library", sort=False)
        .head(count)
        .sort_values("library", kind="stable")[[*columns, "insertion_rate", "shared_error"]]
    )
