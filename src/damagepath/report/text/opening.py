"""Does the exposure go with failure, and what does that go through?"""

import numpy as np
import pandas as pd

from damagepath.effects.claims import LEAST_EFFECT
from damagepath.errors import listed
from damagepath.report.claims import Claims, Evidence, claims, few_molecules_explain
from damagepath.report.text.molecules import by_chance
from damagepath.report.text.phrases import DAMAGE, Wording, changes, in_context, percent_change


def opening(evidence: Evidence, noise: pd.DataFrame, reliability: pd.DataFrame, wording: Wording) -> list[str]:
    claimed = claims(evidence)
    # Where few molecules explain the failures, the report has begun with that.
    chance = "" if few_molecules_explain(noise) else f" {by_chance(noise)}"
    return [
        headline(claimed, wording),
        size(evidence, claimed, wording.step) + chance,
        _through(evidence, claimed, wording.name) + " " + _reliability(reliability),
        _contexts(evidence, claimed, wording),
    ]


def headline(claimed: Claims, wording: Wording) -> str:
    effects, exposure, more = claimed.effects, wording.name, wording.more
    if not effects:
        return f"No clear link was found between {exposure} and failure."
    if "total" not in effects:
        return f"The link between {exposure} and failure has two parts, which about cancel."
    how = {
        (True, True): ", partly through damage that the oligos had before storage, and partly beyond it",
        (True, False): ", through damage that the oligos had before storage",
        (False, True): ", beyond what their damage before storage explains",
        (False, False): ", but these data cannot tell by which way",
    }["mediated" in effects, "direct" in effects]
    if len(set(effects.values())) > 1:
        how = ", although one part of the link works against that"
    return f"Oligos with {more} fail {'more' if effects['total'] > 0 else 'less'} often{how}."


def _ratio(evidence: Evidence, part: str) -> str:
    ratio, low, high = np.exp(evidence.effects.set_index("part").loc[part, ["estimate", "low", "high"]].astype(float))
    return f"{ratio:.2f} (95 % interval {low:.2f} to {high:.2f})"


def size(evidence: Evidence, claimed: Claims, step: str) -> str:
    total = evidence.effects.set_index("part").loc["total"]
    if not total.get("converged", True):
        return "The model did not converge, so no link could have been found."
    if pd.isna(total["estimate"]):
        return "All analysed oligos failed at the same visit, so there is nothing to compare."
    weak = "total" not in claimed.effects and bool(total["low"] * total["high"] > 0)
    return f"For {step}, the hazard ratio is {_ratio(evidence, 'total')}{', which is too weak to claim' * weak}."


def mediated(evidence: Evidence, claimed: Claims) -> str:
    slopes = evidence.effects.set_index("part")["estimate"][list(claimed.types)].abs()
    most = f", most of all through {DAMAGE[slopes.idxmax()]}" if len(slopes) else ""
    return f"Through that damage the hazard ratio is {_ratio(evidence, 'mediated')}{most}."


def to_avoid(evidence: Evidence, claimed: Claims, wording: Wording) -> str:
    rising = [name for name, sign in claimed.contexts.items() if sign > 0]
    if not rising:
        return f"No context, which is a base with its two neighbours, is more fragile with {wording.more}."
    kinds = pd.Series([name[:3] for name in rising]).groupby([name[4:] for name in rising], sort=False)
    named = "; ".join(f"{listed(contexts, 6)}, for {DAMAGE[kind]}" for kind, contexts in kinds)
    worst = evidence.context_rates.set_index("mediator").loc[rising[0]]
    return (
        f"Contexts worth avoiding with {wording.more} are {named}. In {rising[0][:3]} the rate changes by "
        f"{percent_change(worst['slope'], worst['low'], worst['high'])} more than elsewhere."
    )


def _through(evidence: Evidence, claimed: Claims, exposure: str) -> str:
    table = evidence.effects.set_index("part")
    if table["estimate"].isna().all():
        return "No effect can be split."
    ratios = f"Through baseline damage the hazard ratio is {_ratio(evidence, 'mediated')}, and by other ways"
    text = f"{ratios} {_ratio(evidence, 'direct')}."
    if claimed.types:
        order = table["estimate"][list(claimed.types)].sort_values(key=np.abs, ascending=False)
        text += f" The damage in question is {listed(f'{DAMAGE[k]} ({np.exp(v):.2f})' for k, v in order.items())}."
    elif "mediated" in claimed.effects:
        text += " No one type of error stands out."
    if not table["separable"].all() and table["high"]["mediated"] - table["low"]["mediated"] > 3 * LEAST_EFFECT:
        text += (
            f" The data cannot separate the two, and the intervals are wide for that: apart from {exposure}, "
            "the oligos differ too little to show how failure follows their damage."
        )
    elif claimed.effects.keys() == {"total"}:
        text += " The data cannot separate the two: either could be 1."
    return text


def _reliability(reliability: pd.DataFrame) -> str:
    rows = reliability.set_index("measure")
    errors, context = rows.loc["all errors"], rows.loc["one context"]
    needed = (
        f"{errors['reads_needed']:,.0f} reads"
        if pd.notna(errors["reads_needed"])
        else "more molecules, or more reads than the data can tell"
    )
    return (
        f"Both allow for the noise of the reads and molecules. At {errors['reads']:,.0f} baseline reads per oligo, "
        f"half of them measure its errors with a reliability of {errors['reliability']:.2f}, and a typical context "
        f"with {context['reliability']:.2f}; 0.8 for its errors would take {needed}."
    )


def _contexts(evidence: Evidence, claimed: Claims, wording: Wording) -> str:
    exposure, step = wording.name, wording.step
    shared = evidence.shared_rates.set_index("type")["slope"][list(claimed.shared)]
    own = evidence.context_rates.set_index("mediator")["slope"][list(claimed.contexts)]
    names = {name: in_context(name) for name in own.index}
    rising, falling = own[own > 0], own[own < 0]
    text = f"No context was found to be worth avoiding for its link to {exposure}."
    if len(rising):
        text = (
            f"Contexts worth avoiding with {wording.more}, since their errors per site rise beyond the rest of their "
            f"type: {changes(rising, names)}, for {step}."
        )
    if len(falling):
        text += f" Errors fall against the rest for {changes(falling, names)}."
    if len(shared):
        text += f" For {step}, the rate in all contexts alike changes: {changes(shared, DAMAGE)}."
    return text
