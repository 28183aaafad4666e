"""What the report of `mediate` says in words."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.mediation.result import MediationResult
from damagepath.mediation.sentences import NOT_ADDITIVE, percent
from damagepath.report.text.answers import Answer, FirstScreen
from damagepath.report.text.doubts import with_doubts
from damagepath.stats.linear import Z_95
from damagepath.warned import Warned


def first_screen(result: MediationResult) -> FirstScreen:
    fit, cautions = result.summary.iloc[0], list(result._cautions)
    if not fit["converged"]:
        failed = Answer("Is there a finding?", "The model did not converge, so there is no finding.")
        return FirstScreen([failed], "Mend what the warnings below name, and fit again.", cautions)
    answers = [
        *_risks(result.risks, fit),
        Answer("Which mediators carry it?", _mediators(fit, result.pathways), "mediators"),
    ]
    step = "Act on the warnings below. " * bool(warnings_and_notes(result)[0])
    step += "These are associations, so weigh the assumptions before you infer a cause."
    return with_doubts(FirstScreen(answers, step, cautions), (Warned(*row) for row in result.warnings.to_numpy()))


def warnings_and_notes(result: MediationResult) -> tuple[list[str], list[str]]:
    """Besides the cautions, which open the first screen."""
    failed = list(result.warnings["text"])
    notes = [note for note in result.summary["notes"].iloc[0].splitlines() if note not in (*failed, *result._cautions)]
    return [note for note in failed if note not in result._cautions], notes


def printed(result: MediationResult) -> list[str]:
    fit = result.summary.iloc[0]
    size = f"The fit rests on {fit['n']:,} rows with {fit['events']:,} events."
    return [*first_screen(result).printed(*warnings_and_notes(result)), size]


def _risks(risks: pd.DataFrame, fit: pd.Series) -> list[Answer]:
    if risks.empty:
        return []
    rows, first = risks.set_index("part"), risks.iloc[0]
    total = (
        f"For {first['contrast']}, the risk of an event by time {first['horizon']:g} changes from "
        f"{first['reference_risk']:.0%} by {percent(rows.loc['total'], ' percentage points')}."
    )
    mediated = f"The mediators carry {percent(rows.loc['mediated'], ' points')}"
    share = rows.loc["share"]
    # An interval from none of the total to all of it says nothing.
    known = share["low"] > 0 or share["high"] < 1
    mediated += f", which is {percent(share, ' %')} of the total." if known else ". Their share cannot be told."
    answers = [
        Answer(f"Does {fit['exposure']} go with the risk?", total, "risk"),
        Answer("How much of that is mediated?", mediated, "split"),
        Answer(
            "How much is direct?",
            "With the mediators held fixed, it is "
            f"{percent(rows.loc['direct'], ' points')}.{_borderline(rows.loc['direct'], fit)}",
            "split",
        ),
    ]
    if "factors" in rows.index:
        text = (
            f"Hidden factors, such as batches, carry {percent(rows.loc['factors'], ' points')} of the mediated part. "
            "No data can tell whether they mediate or confound."
        )
        answers.append(Answer("Could it be something unmeasured?", text))
    return answers


def _borderline(direct: pd.Series, fit: pd.Series) -> str:
    """The two intervals are worked out on different scales."""
    as_risk, as_ratio = direct["low"] * direct["high"] > 0, abs(fit["gamma"]) > Z_95 * fit["gamma_se"]
    if as_risk == as_ratio or pd.isna(direct["low"]):
        return ""
    return (
        f" As a hazard ratio its interval {'includes' if as_risk else 'excludes'} no effect, so take it as borderline."
    )


def _mediators(fit: pd.Series, pathways: pd.DataFrame) -> str:
    found = pathways[pathways["significant"]].sort_values("effect", key=np.abs, ascending=False)["mediator"]
    control = "family-wise error rate" if fit["preset"] == "paper" else "false discovery rate"
    linking = f"{fit['exposure']} to survival, at a {control} of {100 * fit['level']:g} %"
    if found.empty:
        return f"No single mediator, of {fit['mediators']:,}, was found to link {linking}."
    if fit["mediators"] == 1:
        return f"{found.item()} links {linking}."
    verb = "links" if len(found) == 1 else "link"
    return f"{len(found):,} of {fit['mediators']:,} mediators {verb} {linking}: {listed(found, 10)}."


def hazard_ratios(fit: pd.Series) -> str:
    if not fit["converged"]:
        return ""
    ratios = {name: _hazard_ratio(fit[name], fit[f"{name}_se"]) for name in ("total", "indirect_all", "gamma")}
    return (
        f"In {fit['n']:,} subjects with {fit['events']:,} events, one unit more of {fit['exposure']} goes with a "
        f"hazard ratio of {ratios['total']} in all. Through all mediators together it is {ratios['indirect_all']}, and "
        f"directly, with the mediators held fixed, {ratios['gamma']}. {NOT_ADDITIVE}"
    )


def _hazard_ratio(value: float, error: float) -> str:
    ratio, low, high = np.exp(np.clip(value + Z_95 * error * np.array([0, -1, 1]), -700, 700))
    digits = 3 if abs(value) + error > 0.02 else 6
    return f"{ratio:.{digits}g} (95 % interval {low:.{digits}g} to {high:.{digits}g})"
