"""The first screen of a run."""

from dataclasses import fields

from damagepath.report.claims import Claims, Evidence, claims
from damagepath.report.tables import Tables
from damagepath.report.text import opening, storage
from damagepath.report.text.answers import Answer, FirstScreen
from damagepath.report.text.decay import decay_answers
from damagepath.report.text.forecast import forecast_answers
from damagepath.report.text.lost import lost_designs
from damagepath.report.text.molecules import Failures, few_molecules
from damagepath.report.text.paper import papers_finding
from damagepath.report.text.phrases import Wording
from damagepath.report.text.profile import NO_CONTEXT, NONE_FRAGILE, most_fragile
from damagepath.report.text.recovery import depth_advice, recovery_answer
from damagepath.scoring.skill import beyond_libraries, has_skill

_MOST_ANSWERS = 6


def series_screen(tables: Tables) -> FirstScreen:
    """In the order of a lab's concern. What does not fit on a screen is left to the sections below it."""
    wording, caution, stored = Wording.of(tables["predictors"]), "", storage.storage_tables(tables)
    many, topic = len(stored.compared) > 1, "change" * (not stored.normalised)
    answers, minor = [recovery_answer(tables), *decay_answers(tables)], []
    if not many:
        answers.append(Answer("What did storage change?", storage.main_change(stored), topic))
    elif not tables.mode.weighed:
        answers.append(Answer("Which condition kept the shares most even?", storage.best_condition(stored), topic))
    if tables.mode.checked:
        link, *minor = _failure(tables, wording, many)
        answers.append(link)
        few = few_molecules(tables["noise"], tables["visits"], in_full=False)
        caution = few or Failures.of(tables["noise"]).absent().strip()
    else:
        if tables.mode.fitted:
            answers.append(
                Answer(f"Which damage links {wording.name} to failure?", papers_finding(tables)[0], "failure")
            )
        question = f"Does {wording.name} change a design's share of the reads?"
        answers.append(Answer(question, storage.share(stored, wording), "change"))
    minor[:0] = forecast_answers(tables)
    if lost := lost_designs(tables, in_full=False):
        minor.append(Answer("Which designs get lost?", lost[0], "change"))
    return FirstScreen(
        [*answers, *minor][: max(_MOST_ANSWERS, len(answers))], _next_step(tables), [caution] * bool(caution)
    )


def evidence_of(tables: Tables) -> Evidence:
    """For the condition that the paper's analysis ran on."""
    condition = tables["visits"]["condition"].iloc[0]
    own = {**tables.frames, "storage": tables["storage"][tables["storage"]["condition"] == condition]}
    return Evidence(*(own[field.name] for field in fields(Evidence)))


def _failure(tables: Tables, wording: Wording, many: bool) -> list[Answer]:
    evidence = evidence_of(tables)
    claimed, where = claims(evidence), f" in {tables['visits']['condition'].iloc[0]}" * (len(tables["shares"]) > 1)
    link = f"{opening.headline(claimed, wording)} {opening.size(evidence, claimed, wording.step)}"
    answers = [Answer(f"Does {wording.name} go with failure{where}?", link, "failure")]
    if claimed.effects and not many:
        answers.append(
            Answer("How much of that is damage from before storage?", opening.mediated(evidence, claimed), "failure")
        )
    unsure = tables.warned("jackpot", "design_file")
    avoid = NO_CONTEXT if unsure else _to_avoid(tables, evidence, claimed, wording)
    return [*answers, Answer("Which sequences should be avoided?", avoid, "failure" * (not unsure))]


def _to_avoid(tables: Tables, evidence: Evidence, claimed: Claims, wording: Wording) -> str:
    """A context may be fragile in every design, whatever the exposure."""
    spectrum = tables["site_spectrum"]
    linked, baseline = opening.to_avoid(evidence, claimed, wording), tables["visits"]["library"].iloc[0]
    if any(sign > 0 for sign in claimed.contexts.values()) or (own := spectrum[spectrum["library"] == baseline]).empty:
        return linked
    return (
        linked
        if (fragile := most_fragile(own)) == NONE_FRAGILE
        else f"{fragile} No context is more fragile with {wording.more}."
    )


def _next_step(tables: Tables) -> str:
    skill, steps = tables["loss_skill"], [depth_advice(tables)]
    if not tables["shares"]["error_from"].isin(["replicates"]).any():
        steps.append("Replicate tubes would show more surely what storage changed.")
    if not tables.mode.counted or (len(skill) and (has_skill(skill).to_numpy() & beyond_libraries(skill)).any()):
        steps.append("To choose better designs, give this folder to `damagepath score`.")
    return " ".join([*steps, *[storage.NEEDS_READS] * tables.mode.counted]).strip()
