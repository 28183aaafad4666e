"""Layouts in words, and the differences between libraries that would pass for ageing."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from damagepath.errors import listed

# A strand with this share of the reads counts in a comparison.
_MAIN_STRAND = 0.1
_BASES_COMPARED = 10
STRANDS = {"+": "Forward", "-": "Reverse"}


def in_words(layout: pd.DataFrame) -> list[str]:
    """A line for each strand of one library's `layout` table."""
    return [
        f"{STRANDS[strand]} reads ({parts['strand_share'].iloc[0]:.0%}): {_parts_in_words(parts)}"
        for strand, parts in layout.groupby("strand")
    ]


def part_in_words(part: Any) -> str:
    size = f"{part.shortest}" if part.shortest == part.longest else f"{part.shortest} to {part.longest}"
    bases = "base" if part.longest == 1 else "bases"
    return {
        "design": f"{size} bases of design",
        "unread": f"{size} {bases} of design not read",
        "variable": f"{size} variable {bases}",
        "adapter": f"{part.name} adapter",
        "fixed": part.sequence if part.longest <= 26 else f"{part.sequence[:20]}... ({size} bases)",
    }[part.kind]


def _parts_in_words(parts: pd.DataFrame) -> str:
    return ", then ".join(map(part_in_words, parts.itertuples()))


def differences(counts: pd.DataFrame, layouts: pd.DataFrame) -> list[str]:
    """How libraries differ from the first row of `counts`, in ways that are not the molecules' doing."""
    if len(counts) < 2:
        return []
    first, found = counts.iloc[0], []

    def compare(what: str, values: pd.Series, differs: Callable[[Any, Any], bool], show: Callable[[Any], str]) -> None:
        named = zip(counts["library"], values, strict=True)
        others = [f"{name} has {show(value)}" for name, value in named if differs(values.iloc[0], value)]
        if others:
            usual = f"{first['library']} has {show(values.iloc[0])}"
            found.append(f"The libraries differ in {what}: {usual}, but {listed(others, 4)}.")

    main = layouts[layouts["strand_share"] >= _MAIN_STRAND]
    by_library = [main[main["library"] == name] for name in counts["library"]]
    for name, parts in zip(counts["library"], by_library, strict=True):
        for strand in sorted(set(parts["strand"]) & set(by_library[0]["strand"])):
            one, other = (table[table["strand"] == strand] for table in (by_library[0], parts))
            if not _alike(one, other):
                found.append(
                    f"The libraries differ in layout: {name} has {_parts_in_words(other)}; but {first['library']} "
                    f"has {_parts_in_words(one)}."
                )
                break
    reverse = counts["reverse"] / counts["assigned"]
    compare("strand", reverse, lambda a, b: abs(a - b) > 0.25, "{:.0%} reverse reads".format)
    compare(
        "read length", counts["read_length"], lambda a, b: abs(a - b) > max(2, 0.02 * a), "a median of {:.0f}".format
    )
    compare(
        "the share of bases read", counts["unknown_share"], lambda a, b: abs(a - b) > 0.005, "{:.1%} unknown".format
    )
    compare(
        "base quality",
        counts["poor_bases"],
        lambda a, b: pd.isna(a) != pd.isna(b) or abs(a - b) > max(0.002, 0.5 * min(a, b)),
        lambda share: "no qualities" if pd.isna(share) else f"{share:.2%} of its bases under quality 20",
    )
    compare("mean base quality", counts["mean_quality"], lambda a, b: abs(a - b) > 3, "{:.0f}".format)
    if found:
        found[-1] += (
            " Flanks and unread bases count as no damage, but libraries that were prepared or sequenced differently "
            "can differ in their errors too, and that would pass for ageing."
        )
    before, chimeras = len(found), counts["chimeras"] / counts["sampled"]
    compare("their share of chimeras", chimeras, lambda a, b: abs(a - b) > max(0.01, min(a, b) / 2), "{:.1%}".format)
    if len(found) > before:
        found[-1] += " Chimeras come from PCR, and those that switch within ten bases of an end pass for damage."
    return found


def _alike(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    parts, others = _telling(one), _telling(other)
    return len(parts) == len(others) and all(
        (a.place, a.kind) == (b.place, b.kind)
        and a.sequence[:_BASES_COMPARED] == b.sequence[:_BASES_COMPARED]
        and (a.sequence or max(abs(a.shortest - b.shortest), abs(a.longest - b.longest)) <= 1 + a.longest // 10)
        for a, b in zip(parts, others, strict=True)
    )


def _telling(parts: pd.DataFrame) -> list[Any]:
    """The parts up to the first fixed one after the design. A library's own index follows that."""
    kept = []
    for part in parts.itertuples():
        # A stray base in a few reads comes and goes with the sample.
        if part.kind != "design" and part.longest > 1:
            kept.append(part)
        if part.place == "after" and part.sequence:
            break
    return kept
