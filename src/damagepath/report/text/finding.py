"""What became of a library's reads, in words. A `row` is one of the accounting table."""

from typing import Any

import pandas as pd

from damagepath.errors import listed
from damagepath.report.text.molecules import molecules

_NOTABLE_SHARE = 0.1


def _named(library: str) -> str:
    return "this library" if library == "library" else library


def library_finding(row: Any) -> str:
    others = [
        f"{count:,} ({count / row.sampled:.1%}) are {kind}"
        for kind, count in (("fragments", row.fragments), ("chimeras of two designs", row.chimeras))
        if count > 0
    ]
    rates = {"deleted": row.deletion_rate, "substituted": row.substitution_rate, "inserted": row.insertion_rate}
    known = [f"{rate:.3%} {kind}" for kind, rate in rates.items() if pd.notna(rate)]
    in_words = f"{', '.join(known[:-1])} and {known[-1]}".replace("% ", "% are ", 1) if known else ""
    sentences = [
        f"In {_named(row.library)}, {row.assigned:,} of {row.sampled:,} reads "
        f"belong to a design, and {row.error_free:.1%} of those have no error.",
        f"Of their bases, {in_words}." * bool(known),
        f"Another {' and '.join(others)}." * bool(others),
        f"Reads with several inserts were cut, and each insert counts as a read: {row.further_inserts:,} more."
        * bool(row.further_inserts > 0),
        hidden_bases(row),
        molecules(row),
    ]
    return " ".join(filter(None, sentences))


def hidden_bases(row: Any) -> str:
    why = "an error there would make a design like another or unrecognisable, or the base is a mixed one"
    if pd.isna(row.substitution_rate) and row.hidden_share > 0:
        which = "error rate" if pd.isna(row.deletion_rate) else "substitution rate"
        return f"No {which} can be given, since the designs are too alike at every base: {why}."
    return f"The rates leave out {row.hidden_share:.1%} of the bases, since {why}." * bool(row.hidden_share > 0.001)


def sequencer_share(row: Any) -> list[str]:
    if not row.poor_substitutions > max(_NOTABLE_SHARE, 2 * row.poor_bases):
        return []
    elsewhere = row.substitution_rate * (1 - row.poor_substitutions) / (1 - row.poor_bases)
    return [
        f"In {_named(row.library)}, {row.poor_substitutions:.0%} of the substitutions lie on the {row.poor_bases:.2%} "
        f"of bases under quality 20, and are likely the sequencer's. The other bases have {elsewhere:.3%} "
        "substituted; `reads.min_quality: 20` counts only those."
    ]


def short_ends(libraries: pd.DataFrame) -> list[str]:
    """What was decided of reads that stop inside their design, for each group of libraries."""
    return [
        f"Where a read of {listed(rows['library'])} stops inside its design, the rest counts as {meaning}, "
        f"because {reason}."
        for (meaning, reason), rows in libraries.groupby(["short_ends", "short_ends_reason"], sort=False)
    ]
