"""How much DNA is left, which condition is best, and how long the file lasts."""

import numpy as np
import pandas as pd

from damagepath.decay.arrhenius import NO_DECAY, NO_ENERGY, OTHER_SHAPES, TOO_FAST, TOO_FEW, TOO_WIDE, WIDEST
from damagepath.errors import listed
from damagepath.report.tables import Tables
from damagepath.report.text.answers import Answer
from damagepath.report.text.phrases import Clock, rounded, together

_OBSTACLES = {
    NO_DECAY: "too little DNA was lost to measure a rate at two temperatures; longer storage would help",
    TOO_FEW: "there are too few tubes to measure a rate with its error; more times or replicates would help",
    TOO_FAST: "nearly all the DNA was gone by the first follow-up; earlier times would help",
    NO_ENERGY: "there is only one temperature; add others, or set `decay.activation_energy`",
    OTHER_SHAPES: "the curves do not share a shape; temperatures nearer to each other and to that one would help",
    TOO_WIDE: f"the interval spans more than a factor of {WIDEST}; more tubes and a lower temperature would help",
}
_ASSUMPTIONS = (
    "A lifetime assumes that the decay goes on as it was measured, and strikes all designs alike; that every molecule "
    "which qPCR counts can be sequenced, and that the whole tube is; that errors go on growing in step with time; and "
    "that the pool is read as deeply as now."
)


def decay_answers(tables: Tables) -> list[Answer]:
    if not tables.mode.weighed:
        return []
    decay, clock = tables["decay"], tables.clock
    if len(decay) == 1:
        first = Answer("How much DNA is left?", _course(decay.iloc[0], clock) + _hidden(decay))
    else:
        first = Answer("Which condition is best?", _best(decay, clock) + _hidden(decay))
    media = tables["extrapolation"].pipe(lambda rows: rows[rows["obstacle"] != NO_ENERGY])
    leading = media[media["medium"].isin(decay["medium"][decay["best"]]) | (len(media) == 1)]
    lasting = _lifetime(tables["lifetime"], decay, clock) or _elsewhere(leading[:1], clock)
    return [first, *[Answer("How long will it last?", lasting)] * bool(lasting)]


def _percent(share: float) -> str:
    return f"{100 * share:.0f}%" if share >= 0.1 else f"{rounded(100 * share)}%"


def _left(row: pd.Series, in_full: bool = True) -> str:
    if row["below_limit"]:
        return f"under {_percent(row['left'])}"
    if row["left"] >= 1 and not in_full:
        return "all"
    ends = f" (95 % interval {_percent(row['left_low'])} to {_percent(row['left_high'])})"
    return _percent(row["left"]) + ends * bool(in_full and pd.notna(row["left_low"]))


def _course(row: pd.Series, clock: Clock) -> str:
    text = f"By {clock.at(row['time'])}, {_left(row)} was left."
    first_order = None if pd.isna(row["first_order"]) else bool(row["first_order"])
    if first_order and np.isfinite(row["half_life_high"]):
        span = clock.span(*row[["half_life", "half_life_low", "half_life_high"]])
        return f"{text} One exponential fits, with a half-life of {span}."
    if pd.notna(row["half_gone_by"]):
        text += f" Half was gone by the first follow-up, at {clock.at(row['half_gone_by'])}."
    elif pd.notna(row["time_to_half"]):
        text += f" Half was gone after about {clock.span(row['time_to_half'])}."
    else:
        text += " Half was never gone."
    reasons: dict[bool | None, str] = {False: " One exponential does not fit, so no half-life is given.", True: ""}
    return text + reasons.get(first_order, " The times are too few to test one exponential, so no half-life is given.")


def _best(decay: pd.DataFrame, clock: Clock) -> str:
    best, when = decay[decay["best"]].sort_values("temperature"), f"by {clock.at(decay['time'].iloc[0])}"
    if len(best) == 1:
        row = best.iloc[0]
        text = f"{row['condition']}, which had kept {_left(row)} of its DNA {when}."
    elif best["medium"].nunique() == 1 and best["medium"].all():
        kept = [f"{_left(row, False)} at {row['temperature']:g} °C" for _, row in best.iterrows()]
        text = f"{best['medium'].iloc[0]}, at every temperature. Of its DNA it had kept {together(kept)} {when}."
    else:
        kept = [f"{row['condition']} ({_left(row, False)}) at {row['temperature']:g} °C" for _, row in best.iterrows()]
        text = f"By the DNA left {when}: {together(kept)}."
    if len(equals := decay[~decay["best"] & ~decay["worse"]]):
        text += f" The amounts cannot tell that from {listed(equals['condition'], 3)}"
        text += ", but its reads are better." if len(best) == 1 and best["by_reads"].all() else "."
    elif decay["worse"].any():
        text += " Every other condition kept clearly less."
    later = (decay["compared_at"] > decay["time"])[~decay["best"]].any()
    return text + " Longer series are compared at the last time that they share." * bool(later)


def _hidden(decay: pd.DataFrame) -> str:
    if (gone := decay[decay["even_but_gone"]].sort_values("left")).empty or len(decay) == 1:
        return ""
    named = listed((f"{row['condition']} ({_left(row, False)})" for _, row in gone.iterrows()), 2)
    return f" The shares of the reads look even although nearly no DNA is left in {named}."


def _elsewhere(media: pd.DataFrame, clock: Clock) -> str:
    """At the chosen temperature."""
    parts = []
    for row in media[media["obstacle"] == ""].sort_values("time_to_half", ascending=False).itertuples():
        span = clock.span(row.time_to_half, row.time_to_half_low, row.time_to_half_high)
        source = "as given" if row.energy_given else f"({row.energy_low:.0f} to {row.energy_high:.0f})"
        parts.append(
            f"At {row.temperature:g} °C, half of the DNA{f' in {row.medium}' * bool(row.medium)} would be gone after "
            f"{span}, for an activation energy of {row.energy:.0f} kJ/mol {source}."
        )
    for (obstacle, temperature), rows in media[media["obstacle"] != ""].groupby(["obstacle", "temperature"]):
        names = f" for {listed(rows['medium'], 5)}" * bool(rows["medium"].all())
        parts.append(f"At {temperature:g} °C, the data cannot tell{names}: {_OBSTACLES[obstacle]}.")
    return " ".join(parts)


def _lifetime(lifetimes: pd.DataFrame, decay: pd.DataFrame, clock: Clock) -> str:
    """Of the longest-lived medium at the chosen temperature, or else of the best condition."""
    best = lifetimes[lifetimes["condition"].isin(decay["condition"][decay["best"]])]
    if (rows := lifetimes[lifetimes["extrapolated"]] if lifetimes["extrapolated"].any() else best).empty:
        return ""
    row = rows.sort_values("lifetime_low").iloc[-1]
    where = f" in {row['condition']}" * bool(row["condition"])
    where += f" at {row['temperature']:g} °C" * bool(pd.notna(row["temperature"]))
    stored = f"{'at least ' * bool(row['at_least'])}{rounded(row['molecules'])} molecules per design"
    if row["lifetime"] == 0:
        return f"With {stored}, the file has no reserve: it needs about {rounded(row['molecules_needed'])}."
    span = clock.span(*row[["lifetime", "lifetime_low", "lifetime_high"]])
    more = " If the tube holds more, so that it lasts longer, set `decay.molecules`." * bool(row["at_least"])
    return f"With {stored}, the file should stay readable{where} for {span}. No real series has tested this.{more}"


def decay_details(tables: Tables) -> list[str]:
    if not tables.mode.weighed:
        return []
    decay, clock = tables["decay"].sort_values("left", ascending=False), tables.clock
    courses = [f"{row['condition']}: " * (len(decay) > 1) + _course(row, clock) for _, row in decay.iterrows()]
    lasting = [
        _lifetime(tables["lifetime"], decay, clock),
        _ASSUMPTIONS * bool(len(tables["lifetime"])),
        *tables.notes["lifetime"],
    ]
    return list(filter(None, [*courses, _elsewhere(tables["extrapolation"], clock), " ".join(lasting).strip()]))
