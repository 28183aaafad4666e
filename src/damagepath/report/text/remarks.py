"""Warnings, which ask the reader to act, and notes, which do not."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from damagepath.errors import listed, without_default_name
from damagepath.report.tables import Tables
from damagepath.report.text.finding import sequencer_share
from damagepath.report.text.storage import left_out, storage_tables

_MOST_ALIKE = 2
_OF_PAPER = ("model", "thresholds")
# Remarks that agree in so many characters are of one kind, whatever examples follow.
_OPENING = 90
_NUMBER = re.compile(r"\d[\d,.]*")


@dataclass(frozen=True)
class Remarks:
    warnings: list[str]
    # What the analysis left out, which the terminal shows too.
    omissions: list[str]
    notes: list[str]
    # The failed checks of the paper's model. At the top of the page they would seem to be about the corrected effects.
    of_paper: list[str]


def remarks(tables: Tables) -> Remarks:
    libraries, mode, omissions = tables["accounting"], tables.mode, []
    of_paper = [each.text for each in tables.warned(*_OF_PAPER)]
    warnings = [each.text for each in tables.warnings if each.kind not in _OF_PAPER or not mode.checked]
    notes = [note for kind, own in tables.notes.items() if kind not in ("forecast", "lifetime") for note in own]
    if mode.series:
        omissions += left_out(storage_tables(tables), libraries, [each.about for each in tables.warned("blank")])
    if mode.weighed:
        omissions += tables.notes["decay"]
    if mode.counted:
        omissions += tables.notes["accounting"]
    else:
        notes += _of_reads(libraries, mode.fitted)
    if mode.series and not mode.counted and not mode.fitted:
        omissions += tables.notes["thresholds"]
    if mode.checked and (pool := tables["selection"].iloc[-1])["low_coverage"] > pool["designs"] / 4:
        dropped = pool["low_coverage"] / pool["designs"]
        omissions.append(f"Coverage QC dropped {dropped:.0%} of the pool. The results on failure describe the rest.")
    notes, omissions = (list(map(without_default_name, each)) for each in (notes, omissions))
    names, said = list(libraries["library"]), {*warnings, *omissions, *of_paper}
    return Remarks(_folded(warnings, names), omissions, _folded((n for n in notes if n not in said), names), of_paper)


def _folded(remarks: Iterable[str], libraries: Sequence[str]) -> list[str]:
    """Those that differ only in their library and their numbers become one."""
    names = "|".join(map(re.escape, sorted(libraries, key=len, reverse=True)))
    named = re.compile(rf"(?:(?<=[Ll]ibrary )|(?<= of )|(?<=In ))({names})(?=[\s:,.])")
    kinds: dict[str, list[tuple[str, str]]] = {}
    for text in dict.fromkeys(remarks):
        found = named.search(text)
        kind = _NUMBER.sub("", named.sub("", text, 1))[:_OPENING] if found else text
        kinds.setdefault(kind, []).append((text, found[1] if found else ""))
    folded: list[str] = []
    for alike in kinds.values():
        texts, owners = zip(*alike, strict=True)
        folded += texts if len(texts) <= _MOST_ALIKE else [f"{texts[0]} The like holds for {listed(owners[1:])}."]
    return folded


def _of_reads(libraries: pd.DataFrame, fitted: bool) -> Iterable[str]:
    for row in libraries.itertuples():
        if row.too_short:
            yield f"In {row.library}, reads that hold under half of their design are left out: {row.too_short:,}."
        if row.unknown_share > 0.02:
            yield (
                f"In {row.library}, {row.unknown_share:.0%} of the designs' bases were not read or are unknown. "
                f"Rates are over the others{', and the outcome draws errors for them' * fitted}."
            )
        yield from sequencer_share(row)
