"""The opening of a study's report: is there an effect, what does it go through, and what did storage change?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from damagepath.effects.claims import (
    CLAIM_ERRORS,
    LEAST_EFFECT,
    LEAST_RATE_CHANGE,
    TYPE_ERRORS,
    Claims,
    Evidence,
    claims,
)
from damagepath.errors import listed

DAMAGE = {
    "del": "single-base deletions",
    "delrun": "deletion runs",
    "Ti": "transitions",
    "Tv": "transversions",
    "ins": "insertions",
    "fragments": "fragments",
}


@dataclass(frozen=True)
class Wording:
    """The exposure's name; what the more exposed oligos have; and the change that effects are given for."""

    name: str
    more: str
    step: str


def opening(evidence: Evidence, noise: pd.DataFrame, reliability: pd.DataFrame, wording: Wording) -> list[str]:
    exposure, step = wording.name, wording.step
    claimed = claims(evidence)
    return [
        _headline(claimed, exposure, wording.more),
        _size(evidence, claimed, step) + " " + _noise(noise),
        _through(evidence, claimed, exposure) + " " + _reliability(reliability),
        _contexts(evidence, claimed, wording),
        _storage(evidence, claimed, exposure, step),
    ]


def _headline(claimed: Claims, exposure: str, more: str) -> str:
    effects = claimed.effects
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


def _size(evidence: Evidence, claimed: Claims, step: str) -> str:
    total = evidence.effects.set_index("part").loc["total"]
    if pd.isna(total["estimate"]):
        return "All analysed oligos failed at the same visit, so there is nothing to compare."
    weak = "total" not in claimed.effects and bool(total["low"] * total["high"] > 0)
    return f"For {step}, the hazard ratio is {_ratio(evidence, 'total')}{', which is too weak to claim' * weak}."


def failures_by_chance(noise: pd.DataFrame) -> tuple[float, float]:
    """The failures that resampling would give, and those observed. The table's figure includes dropouts."""
    followups = noise[noise["role"] == "followup"]
    return max(followups["new_expected"].sum() - followups["no_reads"].max(), 0), followups["new_failures"].sum()


def _noise(noise: pd.DataFrame) -> str:
    expected, observed = failures_by_chance(noise)
    worst = noise[noise["role"] == "followup"].sort_values("no_reads").iloc[-1]
    text = f"Of the {observed:,.0f} failures, resampling the baseline would give about {expected:,.0f}."
    if observed - expected < CLAIM_ERRORS * np.sqrt(2 * expected):
        text = f"The {observed:,.0f} failures are about what resampling the baseline gives ({expected:,.0f})."
    if worst["no_reads"] > observed / 10:
        text += f" {worst['no_reads']:,} oligos have no read at all in {worst['library']}, which counts as failure."
    return text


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
        f"{errors['reads_needed']:,.0f} reads" if pd.notna(errors["reads_needed"]) else "more than the data can tell"
    )
    return (
        f"Both allow for the noise of the reads. At {errors['reads']:,.0f} baseline reads an oligo, half A "
        f"measures its errors with a reliability of {errors['reliability']:.2f}, and a typical context with "
        f"{context['reliability']:.2f}; 0.8 for its errors would take {needed}."
    )


def _changes(slopes: pd.Series, names: dict[str, str]) -> str:
    return listed((f"{names.get(name, name)} {np.expm1(slope):+.0%}" for name, slope in slopes.items()), 10)


def _contexts(evidence: Evidence, claimed: Claims, wording: Wording) -> str:
    exposure, step = wording.name, wording.step
    shared = evidence.shared_rates.set_index("type")["slope"][list(claimed.shared)]
    own = evidence.context_rates.set_index("mediator")["slope"][list(claimed.contexts)]
    rising, falling = own[own > 0], own[own < 0]
    text = f"No context was found to be worth avoiding for its link to {exposure}."
    if len(rising):
        text = (
            f"Contexts worth avoiding with {wording.more}, since their errors a site rise beyond the rest of their "
            f"type: {_changes(rising, {})}, for {step}."
        )
    if len(falling):
        text += f" Errors fall against the rest in {_changes(falling, {})}."
    if len(shared):
        text += f" For {step}, the rate in all contexts alike changes: {_changes(shared, DAMAGE)}."
    return text


def _storage(evidence: Evidence, claimed: Claims, exposure: str, step: str) -> str:
    loss = evidence.loss
    last = loss[loss["role"] == "followup"].sort_values("time").iloc[-1]
    rates = evidence.storage_rates
    rates = rates[(rates["library"] == last["library"]) & rates["measure"].isin(list(DAMAGE))].set_index("measure")

    def changed(ratio: str, low: str) -> str:
        logs = np.log(rates[ratio].where(rates[low] > 0))
        errors = (logs - np.log(rates[low].where(rates[low] > 0))) / 1.96
        clear = _changes(logs[logs.abs() > np.maximum(TYPE_ERRORS * errors, LEAST_RATE_CHANGE)], DAMAGE)
        new = rates["rate"][np.isinf(rates[ratio]) & (rates["low"] > rates["rate"] / 2)]
        return ", ".join(filter(None, [clear, *(f"{DAMAGE[k]} from none to {100 * v:.2g}%" for k, v in new.items())]))

    text = f"From baseline to {last['library']}, "
    text += (
        f"the rates changed: {found}." if (found := changed("ratio", "ratio_low")) else "no error rate clearly changed."
    )
    if (loss["role"] == "control").any():
        text += f" Against the unaged control: {changed('control_ratio', 'control_low') or 'no clear change'}."
    elif found:
        text += " Without an unaged control, that may be the libraries' preparation as well as storage."
    if last["overdispersion"] > 1.5:
        unread = loss["no_reads"][loss["role"] == "baseline"].item()
        text += (
            f" The designs' shares of the reads drifted {last['overdispersion']:.1f} times as much as sampling "
            f"explains, and {last['no_reads']:,} have no read, against {unread:,} at baseline."
        )
    slopes = evidence.storage.set_index("measure")["exposure_slope"][list(claimed.ageing)] * last["time"]
    if slopes.empty:
        return f"{text} No change over time was found to depend on {exposure}."
    changes = _changes(slopes, DAMAGE | {"molecules": "share of the reads"})
    return f"{text} For {step}, there is by then a further change: {changes}."
