"""The result in plain words, and the warnings that go with it."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from damagepath.effects.claims import Evidence, few_molecules_explain
from damagepath.errors import listed
from damagepath.report.text.molecules import Failures, few_molecules, molecules
from damagepath.report.text.opening import opening
from damagepath.report.text.profile import coverage, fragile_sites, shared_errors
from damagepath.report.text.storage import (
    NEEDS_READS,
    StorageTables,
    effects_by_condition,
    left_out,
    many_conditions,
    one_condition,
)
from damagepath.report.text.words import DAMAGE, Wording

Tables = Mapping[str, pd.DataFrame]
_NOTABLE_SHARE = 0.1
_MOST_IN_FULL = 2
PROFILE_TABLES = ("site_spectrum", "homopolymers", "evenness", "coverage_gc", "oligos")
_VERDICT_PHRASES = {
    "rate": "A changed error rate at those sites, which holds up under our checks",
    "unstable": "A changed rate that does not hold under other splits or analyses",
    "composition": "Mostly how many such sites an oligo has, and not how fragile they are",
    "unclear": "Explained by neither the number of sites nor their rate",
}


def finding(tables: Tables) -> list[str]:
    """Paragraphs. Without a series among the tables, they describe the libraries."""
    if "shares" not in tables:
        return _papers_finding(tables) if "summary" in tables else profile_finding(tables)
    wording, stored = Wording.of(tables["predictors"]), storage_tables(tables)
    if len(stored.compared) == 1:
        before, after = [], one_condition(stored.of_condition(stored.compared[0]), wording)
    else:
        before, after = many_conditions(stored, wording), []
        before += [effects_by_condition(tables["condition_effects"], wording)] if "condition_effects" in tables else []
    if "summary" not in tables:
        return [*before, *after, *[NEEDS_READS] * is_counted(tables)]
    condition, first, paragraphs = tables["visits"]["condition"].iloc[0], "", _papers_finding(tables)
    if "effects" in tables:
        own = {**tables, "storage": stored.of_condition(condition).storage}
        evidence = Evidence(*(own[field.name] for field in fields(Evidence)))
        first, after = few_molecules(tables["noise"], tables["visits"]), [*after, " ".join(paragraphs)]
        paragraphs = opening(evidence, tables["noise"], tables["reliability"], wording)
    if len(stored.shares) > 1:
        paragraphs[0] = f"What follows is for {condition} alone; `cohort.condition` chooses another. {paragraphs[0]}"
    return [*filter(None, [first]), *before, *paragraphs, *after]


def storage_tables(tables: Tables) -> StorageTables:
    return StorageTables(*(tables[field.name] for field in fields(StorageTables)))


def is_counted(tables: Tables) -> bool:
    """Whether the libraries came from a count table."""
    return "evenness" in tables and "oligos" not in tables


def gaps(tables: Tables) -> list[str]:
    """What the comparison of the libraries left out."""
    if "shares" not in tables:
        return []
    return left_out(storage_tables(tables), tables["accounting"])


def profile_finding(tables: Tables) -> list[str]:
    """Each library's rates; and the rest for each of a few libraries, or for the first of many."""
    paragraphs, libraries = [], tables["accounting"]
    if is_counted(tables):
        return [*_counted_finding(tables), NEEDS_READS]
    for k, row in enumerate(libraries.itertuples()):
        paragraphs += _library_finding(row)
        if "oligos" in tables and (k == 0 or len(libraries) <= _MOST_IN_FULL):
            own = {name: tables[name][tables[name]["library"] == row.library] for name in PROFILE_TABLES}
            paragraphs += [
                fragile_sites(own["site_spectrum"], own["homopolymers"]),
                coverage(own["evenness"].iloc[0], own["coverage_gc"]) + shared_errors(own["oligos"]),
            ]
    return paragraphs


def _counted_finding(tables: Tables) -> list[str]:
    libraries = tables["accounting"]
    used = tables["evenness"][~libraries["shallow"].to_numpy()].set_index("library")
    first, by_gc = used.index[0], tables["coverage_gc"]
    paragraphs = [f"In {first}: {coverage(used.loc[first], by_gc[by_gc['library'] == first])}"]
    if len(used) > 1:
        paragraphs.insert(
            0,
            f"The {len(used):,} libraries have from {used['mean_reads'].min():,.0f} to {used['mean_reads'].max():,.0f} "
            f"reads per design. From {used['no_reads'].min():,} to {used['no_reads'].max():,} of the "
            f"{used['designs'].max():,} designs have no read, and the most in {used['no_reads'].idxmax()}.",
        )
    if libraries["shallow"].any():
        paragraphs.append(f"Too few reads to describe are in {listed(libraries['library'][libraries['shallow']], 4)}.")
    if (libraries["role"] == "followup").any():
        paragraphs.append("To compare the times and conditions, use `damagepath run` with the same options.")
    return paragraphs


def _papers_finding(tables: Tables) -> list[str]:
    fit, pathways, wording = tables["summary"].iloc[0], tables["pathways"], Wording.of(tables["predictors"])
    exposure, step = wording.name, wording.step
    method = "The paper's method, which does not allow for the noise of the reads or the number of sites,"
    found = pathways[pathways["significant"]].sort_values("effect", key=np.abs, ascending=False)
    if found.empty:
        paragraphs = [f"{method} lists no pathway from {exposure} to failure."]
    else:
        kinds = found["mediator"].str.partition("_")[2].value_counts()
        where = ", ".join(f"{DAMAGE[kind]} in {count} of the 64 contexts" for kind, count in kinds.items())
        paragraphs = [
            f"{method} lists {len(found)} pathway{'s' * (len(found) > 1)} from {exposure} to failure: {where}. "
            f"The strongest is {found['mediator'].iloc[0]}."
        ]
    if len(verdicts := tables.get("verdicts", found[:0])):
        by_verdict = verdicts.groupby(verdicts["verdict"].str.partition(",")[0])["mediator"].agg(list)
        parts = [
            f"{phrase}: {listed(by_verdict.get(verdict, ['none']), 12)}."
            for verdict, phrase in _VERDICT_PHRASES.items()
            if verdict in by_verdict or verdict == "rate"
        ]
        paragraphs.append(" ".join(parts))
    paragraphs.append(
        f"Of {fit['n']:,} analysed oligos, {fit['events']:,} failed. For {step}, that method gives a hazard ratio of "
        f"{np.exp(fit['indirect']):.2f} through its {fit['selected']} selected mediators, and "
        f"{np.exp(fit['gamma']):.2f} by other ways."
    )
    return paragraphs


def _named(library: str) -> str:
    return "this library" if library == "library" else library


def _library_finding(row: Any) -> list[str]:
    others = [
        f"{count:,} ({count / row.sampled:.1%}) are {kind}"
        for kind, count in (("fragments", row.fragments), ("chimeras of two designs", row.chimeras))
        if count > 0
    ]
    rates = {"deleted": row.deletion_rate, "substituted": row.substitution_rate, "inserted": row.insertion_rate}
    known = [f"{rate:.3%} {kind}" for kind, rate in rates.items() if pd.notna(rate)]
    in_words = f"{', '.join(known[:-1])} and {known[-1]}".replace("% ", "% are ", 1) if known else ""
    sentences = [
        f"In {_named(row.library)}, {row.assigned:,} of {row.sampled:,} reads ({row.assigned / row.sampled:.1%}) "
        f"belong to a design, and {row.error_free:.1%} of those have no error.",
        f"Of their bases, {in_words}." * bool(known),
        f"Another {' and '.join(others)}." * bool(others),
        f"Reads with several inserts were cut, and each insert counts as a read: {row.further_inserts:,} more."
        * bool(row.further_inserts > 0),
        _hidden(row),
        molecules(row),
    ]
    damage = " ".join(filter(None, sentences))
    return [damage, *_sequencer_share(row)]


def _hidden(row: Any) -> str:
    why = "an error there would make a design like another or unrecognisable, or the base is a mixed one"
    if pd.isna(row.substitution_rate) and row.hidden_share > 0:
        which = "error rate" if pd.isna(row.deletion_rate) else "substitution rate"
        return f"No {which} can be given, since the designs are too alike at every base: {why}."
    return f"The rates leave out {row.hidden_share:.1%} of the bases, since {why}." * bool(row.hidden_share > 0.001)


def _sequencer_share(row: Any) -> list[str]:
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


def warnings(tables: Tables) -> list[str]:
    """What the tables show that a reader should know, beyond the notes that they carry."""
    notes: list[str] = []
    if is_counted(tables):
        return notes
    for row in tables["accounting"].itertuples():
        if row.assigned < 0.9 * row.sampled:
            notes.append(f"Only {row.assigned / row.sampled:.0%} of library {row.library} was assigned to a design.")
        if "summary" in tables and row.fragments > 0.02 * row.sampled:
            notes.append(
                f"{row.fragments / row.sampled:.0%} of the reads of {row.library} are fragments. They count in the "
                "outcome only under `cohort.fragments: low_quality`."
            )
        if row.too_short:
            notes.append(f"{row.too_short:,} reads of {row.library} hold under half of their design, and are left out.")
        if row.unknown_share > 0.02:
            notes.append(
                f"In {row.library}, {row.unknown_share:.0%} of the designs' bases were not read or are unknown. "
                "Rates are over the others"
                + (", and the outcome draws errors for them." if "summary" in tables else ".")
            )
        if "summary" in tables:
            notes += _sequencer_share(row)
    if "noise" not in tables:
        return notes
    followups, controls = (tables["noise"][tables["noise"]["role"] == role] for role in ("followup", "control"))
    failures, last = Failures.of(tables["noise"]), followups.iloc[-1]
    expected, observed = failures.expected, failures.observed
    if expected > observed / 2 and not few_molecules_explain(tables["noise"]):
        notes.append(
            f"About {expected:,.0f} failures are expected from resampling alone, with no change since baseline, "
            f"against {observed:,.0f} observed. The outcome reflects baseline quality more than storage."
        )
    for row in controls.itertuples():
        if row.failing > last["failing"] / 2:
            notes.append(
                f"{row.failing:,} oligos are past the threshold in the unaged control {row.library}, against "
                f"{last['failing']:,} in {last['library']}. Much of the failure is not due to ageing."
            )
    pool = tables["selection"].iloc[-1]
    if pool["low_coverage"] > pool["designs"] / 4:
        notes.append(
            f"Coverage QC dropped {pool['low_coverage'] / pool['designs']:.0%} of the pool. "
            "The result describes the rest."
        )
    return notes
