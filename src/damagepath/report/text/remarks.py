"""Warnings, which ask the reader to act, and notes, which do not."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from damagepath.errors import listed
from damagepath.report.claims import few_molecules_explain
from damagepath.report.tables import Tables
from damagepath.report.text.finding import sequencer_share
from damagepath.report.text.molecules import Failures
from damagepath.report.text.storage import left_out, storage_tables, unlike_tubes

_MOST_ALIKE = 2
_NUMBER = re.compile(r"\d[\d,.]*")


@dataclass(frozen=True)
class Remarks:
    warnings: list[str]
    # What the analysis left out, which the terminal shows too.
    omissions: list[str]
    notes: list[str]
    # The failed checks of the paper's model. At the top of the page they would seem to be about the corrected effects.
    of_paper: list[str]


def remarks(tables: Tables, of_settings: list[str]) -> Remarks:
    """The warnings `of_settings` tell of settings that the reads belie."""
    libraries, stored, omissions = tables["accounting"], tables.notes, []
    warnings = [*of_settings, *stored.get("layout", []), *_of_failures(tables)]
    notes = [note for own in stored.values() for note in own]
    failed = list(tables["diagnostics"]["note"][~tables["diagnostics"]["passed"]]) if tables.mode.fitted else []
    if not tables.mode.checked:
        warnings += failed
    if tables.mode.series:
        omissions += left_out(storage_tables(tables), libraries)
        warnings += unlike_tubes(tables["loss"])
    warnings += _of_convergence(tables)
    if tables.mode.counted:
        omissions += stored["accounting"]
    else:
        warnings += _of_assignment(libraries, tables.mode.fitted)
        notes += _of_reads(libraries, tables.mode.fitted)
    if tables.mode.series and not tables.mode.counted:
        (warnings if tables.mode.fitted else omissions).extend(stored["thresholds"])
    if tables.mode.checked and (pool := tables["selection"].iloc[-1])["low_coverage"] > pool["designs"] / 4:
        dropped = pool["low_coverage"] / pool["designs"]
        omissions.append(f"Coverage QC dropped {dropped:.0%} of the pool. The results on failure describe the rest.")
    names = list(libraries["library"])
    rest = (note for note in notes if note not in (*warnings, *omissions, *failed))
    return Remarks(_folded(warnings, names), omissions, _folded(rest, names), failed)


def _folded(remarks: Iterable[str], libraries: Sequence[str]) -> list[str]:
    """Those that differ only in their library and their numbers become one."""
    names = "|".join(map(re.escape, sorted(libraries, key=len, reverse=True)))
    named = re.compile(rf"(?:(?<=[Ll]ibrary )|(?<= of )|(?<=In ))({names})(?=[\s:,.])")
    kinds: dict[str, list[tuple[str, str]]] = {}
    for text in dict.fromkeys(remarks):
        found = named.search(text)
        kind = _NUMBER.sub("", named.sub("", text, 1)) if found else text
        kinds.setdefault(kind, []).append((text, found[1] if found else ""))
    folded: list[str] = []
    for alike in kinds.values():
        texts, owners = zip(*alike, strict=True)
        folded += texts if len(texts) <= _MOST_ALIKE else [f"{texts[0]} The like holds for {listed(owners[1:])}."]
    return folded


def _of_convergence(tables: Tables) -> Iterable[str]:
    for name in ["effects"] * tables.mode.checked + ["condition_effects"] * tables.mode.by_condition:
        if "converged" in tables[name] and len(failed := tables[name][~tables[name]["converged"]]):
            where = f" in {listed(failed['condition'].unique())}" if "condition" in failed else ""
            yield (
                f"The model of the corrected effects did not converge{where}, so they are not given. Try fewer "
                "covariates, or thresholds that give more failures."
            )


def _of_assignment(libraries: pd.DataFrame, fitted: bool) -> Iterable[str]:
    for row in libraries.itertuples():
        if row.assigned < 0.9 * row.sampled:
            whose = "the library" if row.library == "library" else f"library {row.library}"
            yield (
                f"Only {row.assigned / row.sampled:.0%} of {whose} was assigned to a design. See under "
                "Reads what the rest is, and check the design file if it matches no design."
            )
        if fitted and row.fragments > 0.02 * row.sampled:
            yield (
                f"{row.fragments / row.sampled:.0%} of the reads of {row.library} are fragments. To count them toward "
                "failure, set `cohort.fragments: low_quality`."
            )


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


def _of_failures(tables: Tables) -> Iterable[str]:
    if not tables.mode.checked:
        return
    noise = tables["noise"]
    failures, last = Failures.of(noise), noise[noise["role"] == "followup"].iloc[-1]
    if failures.expected > failures.observed / 2 and not few_molecules_explain(noise):
        yield (
            f"About {failures.expected:,.0f} failures are expected from resampling alone, with no change since "
            f"baseline, against {failures.observed:,.0f} observed. So failure reflects baseline quality more than "
            "storage; age the pool for longer, or sequence it more deeply."
        )
    for row in noise[noise["role"] == "control"].itertuples():
        if row.failing > last["failing"] / 2:
            yield (
                f"{row.failing:,} oligos are past the threshold in the unaged control {row.library}, against "
                f"{last['failing']:,} in {last['library']}. Do not put that much of the failure down to ageing."
            )
