"""The result in plain words, and the warnings that go with it."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from damagepath.effects.claims import Evidence
from damagepath.errors import listed
from damagepath.mediation.intake.roles import natural_order
from damagepath.report.text.opening import DAMAGE, Wording, failures_by_chance, opening
from damagepath.report.text.profile import coverage, fragile_sites, shared_errors

Tables = Mapping[str, pd.DataFrame]
_NOTABLE_SHARE = 0.1
_MOST_IN_FULL = 2
PROFILE_TABLES = ("site_spectrum", "homopolymers", "evenness", "coverage_gc", "oligos")
_EXPOSURES = {"gc": "GC content", "max_homopolymer": "homopolymer length", "entropy3": "3-mer entropy"}
_VERDICT_PHRASES = {
    "rate": "A changed error rate at those sites, which holds up under our checks",
    "unstable": "A changed rate that does not hold under other splits or analyses",
    "composition": "Mostly how many such sites an oligo has, and not how fragile they are",
    "unclear": "Explained by neither the number of sites nor their rate",
}


def finding(tables: Tables) -> list[str]:
    """Paragraphs. Without a fit among the tables, they describe the reads."""
    if "summary" not in tables:
        return profile_finding(tables)
    name = tables["summary"]["exposure"].iloc[0]
    exposure = _EXPOSURES.get(name, name)
    if "effects" not in tables:
        return _papers_finding(tables, exposure)
    evidence = Evidence(*(tables[field.name] for field in fields(Evidence)))
    wording = _wording(tables["predictors"][name], exposure)
    return [
        *opening(evidence, tables["noise"], tables["reliability"], wording),
        " ".join(_papers_finding(tables, exposure)),
    ]


def profile_finding(tables: Tables) -> list[str]:
    """Each library's rates; and the rest for each of a few libraries, or for the first of many."""
    paragraphs, libraries = [], tables["accounting"]
    for k, row in enumerate(libraries.itertuples()):
        paragraphs += _library_finding(row)
        if "oligos" in tables and (k == 0 or len(libraries) <= _MOST_IN_FULL):
            own = {name: tables[name][tables[name]["library"] == row.library] for name in PROFILE_TABLES}
            paragraphs += [
                fragile_sites(own["site_spectrum"], own["homopolymers"]),
                coverage(own["evenness"].iloc[0], own["coverage_gc"]) + shared_errors(own["oligos"]),
            ]
    return paragraphs


def _papers_finding(tables: Tables, exposure: str) -> list[str]:
    fit, pathways = tables["summary"].iloc[0], tables["pathways"]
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
    step = _wording(tables["predictors"][fit["exposure"]], exposure).step
    paragraphs.append(
        f"Of {fit['n']:,} analysed oligos, {fit['events']:,} failed. For {step}, that method gives a hazard ratio of "
        f"{np.exp(fit['indirect']):.2f} through its {fit['selected']} selected mediators, and "
        f"{np.exp(fit['gamma']):.2f} by other ways."
    )
    return paragraphs


def _named(library: str) -> str:
    return "this library" if library == "library" else library


def _library_finding(row: Any) -> list[str]:
    broken = f" Another {row.fragments:,} ({row.fragments / row.sampled:.1%}) are fragments." * (row.fragments > 0)
    damage = (
        f"In {_named(row.library)}, {row.assigned:,} of {row.sampled:,} reads "
        f"({row.assigned / row.sampled:.1%}) belong to a design, and "
        f"{row.error_free:.1%} of those have no error. Of their bases, {row.deletion_rate:.3%} are deleted, "
        f"{row.substitution_rate:.3%} substituted and {row.insertion_rate:.3%} inserted.{broken}"
    )
    return [damage, *_sequencer_share(row)]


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


def _wording(values: pd.Series, name: str) -> Wording:
    if values.dtype.kind == "O":
        first, second = sorted(values.unique(), key=natural_order)
        return Wording(name, f"{name} '{second}'", f"{name} '{second}' against '{first}'")
    if values.isin((0, 1)).all():
        return Wording(name, f"{name} 1", f"{name} 1 against 0")
    return Wording(name, f"higher {name}", f"one standard deviation more {name}")


def warnings(tables: Tables) -> list[str]:
    """What the tables show that a reader should know, beyond the notes that they carry."""
    notes = []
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
    (expected, observed), last = failures_by_chance(tables["noise"]), followups.iloc[-1]
    if expected > observed / 2:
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
