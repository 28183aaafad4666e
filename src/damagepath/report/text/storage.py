"""What storage changed, and which condition kept the shares most even."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from damagepath.effects.claims import claimed_parts
from damagepath.errors import listed
from damagepath.report.tables import Tables
from damagepath.report.text.phrases import DAMAGE, Clock, Wording, changes, percent_change
from damagepath.storage.claims import LEAST_LOSS, claimed_ageing, claimed_rate_changes, share_is_sure
from damagepath.warned import Warned

ONLY_SHARES = (
    "Reads show only each design's share of the pool, and nothing of how much DNA is left. That takes qPCR or the like."
)
_NO_WINNER = "This does not show which kept the most DNA, since even shares can hide a great loss. That takes qPCR."
_NORMALISED = "That cannot be told from normalised counts, in which a shallow library's noise would pass for a change."
NEEDS_READS = "Error rates, molecules, failure and the damage pathways need the reads, and are not in this report."
_KINDS = ("shares", "conditions", "storage", "storage_rates", "loss")
_MEASURES = ("lost", "dropouts", "drift", "errors")
_ERROR_FROM = {
    "follow-ups and controls": (
        "Without replicates, these intervals come from the scatter of the follow-ups, and of any control against the "
        "baseline. Replicate tubes would narrow them."
    ),
    "nothing": (
        "No interval can be given, since nothing shows how two libraries differ by chance. Add a replicate, an unaged "
        "control or a further follow-up."
    ),
    "other conditions": "Without replicates, these intervals come from the scatter in the other conditions.",
}


@dataclass(frozen=True)
class StorageTables:
    """The tables of the same names."""

    shares: pd.DataFrame
    conditions: pd.DataFrame
    storage: pd.DataFrame
    storage_rates: pd.DataFrame
    loss: pd.DataFrame
    clock: Clock = field(default_factory=Clock)

    def of_condition(self, name: str) -> "StorageTables":
        tables = {kind: getattr(self, kind) for kind in _KINDS}
        return replace(self, **{kind: table[table["condition"] == name] for kind, table in tables.items()})

    @property
    def normalised(self) -> bool:
        return bool(self.loss["dropouts"].isna().all())

    @property
    def compared(self) -> list[str]:
        return list(self.shares["condition"][self.shares["left_out"] == ""])


def storage_tables(tables: Tables) -> StorageTables:
    return StorageTables(**{kind: tables[kind] for kind in _KINDS}, clock=tables.clock)


def main_change(tables: StorageTables) -> str:
    """Of an experiment with one series."""
    if tables.conditions.empty:
        return "Nothing can be compared."
    if tables.normalised:
        return _NORMALISED
    rows = tables.conditions.dropna(subset="estimate").set_index("measure")
    if "errors" in rows.index and np.isfinite(rows["estimate"]["errors"]):
        when = tables.clock.at(rows["time"]["errors"])
        return f"By {when}, the errors per base had changed by {_amount(rows.loc['errors'])}."
    drift = rows.loc["drift"]
    when = tables.clock.at(drift["time"])
    return f"By {when}, a design's share of the reads had drifted by {_amount(drift)} beyond sampling."


def share(tables: StorageTables, wording: Wording) -> str:
    if len(tables.compared) == 1:
        return _exposure(tables.of_condition(tables.compared[0]).shares, wording)
    return _exposures(tables.shares, wording, most=2)


def best_condition(tables: StorageTables) -> str:
    return f"{_ranking(tables, in_full=False)[0]} {_NO_WINNER}"


def one_condition(tables: StorageTables, wording: Wording) -> list[str]:
    """The shares, the rates if there are reads, and what the intervals rest on."""
    row = tables.shares.iloc[0]
    paragraphs = [f"{_exposure(tables.shares, wording)} {_losses(tables)}"]
    if len(tables.storage_rates):
        paragraphs.append(_rates(tables, wording))
    return [*paragraphs, f"{_ERROR_FROM.get(row['error_from'], '')} {ONLY_SHARES}".strip()]


def _exposure(shares: pd.DataFrame, wording: Wording) -> str:
    share = shares.iloc[0]
    size = percent_change(share["estimate"], share["low"], share["high"])
    size = f"for {wording.step}, a design's share changed by {size} from the baseline to the follow-ups"
    if share["claimed"]:
        return f"Designs with {wording.more} {'gained' if share['estimate'] > 0 else 'lost'} reads in storage: {size}."
    if share_is_sure(shares["p"]).iloc[0]:
        return (
            f"The effect of {wording.name} is small: {size}. Under {LEAST_LOSS:.0%}, we do not put it down to storage."
        )
    weak = ", which is too weak to claim" * bool(share["low"] * share["high"] > 0)
    return f"The designs' shares of the reads show no clear effect of {wording.name}: {size}{weak}."


def _losses(tables: StorageTables) -> str:
    if tables.conditions.empty or tables.normalised:
        return ""
    measures = tables.conditions.set_index("measure")
    unusable = (
        f" Those that do not come back had changed by {_amount(measures.loc['lost'])}."
        if "lost" in measures.index
        else ""
    )
    drift, lost = (measures.loc[name] for name in ("drift", "dropouts"))
    return (
        f"By {tables.clock.at(drift['time'])}, the shares had drifted by {_amount(drift)} beyond sampling, and at "
        f"equal depth the designs without a read had changed by {_amount(lost)}.{unusable}"
    )


def _amount(row: pd.Series) -> str:
    if row.name == "errors":
        return percent_change(row["estimate"], row["low"], row["high"])
    form = "{:+,.0f}" if row.name in ("lost", "dropouts") else "{:.0%}"
    value, low, high = (form.format(row[name]).replace("-0", "+0") for name in ("estimate", "low", "high"))
    return value + ("" if pd.isna(row["high"]) else f" (95 % interval {low} to {high})")


def _rates(tables: StorageTables, wording: Wording) -> str:
    trends, rates = tables.storage.set_index("measure"), tables.storage_rates
    total = trends.loc["errors"]
    text = "There are too few errors to compare the libraries' rates."
    if pd.notna(total["change"]):
        size = percent_change(total["change"], total["change_low"], total["change_high"])
        text = f"From the baseline to the follow-ups, the errors per base changed by {size}."
        clear = changes(claimed_rate_changes(tables.storage), DAMAGE)
        text += f" Clear changes are in {clear}." if clear else " No single type of error passes our test for a change."
        types = trends.reindex(list(DAMAGE)).drop(claimed_rate_changes(tables.storage).index)
        if len(weak := types["change"][types["change_low"] * types["change_high"] > 0]):
            text += (
                " That test is stricter than a 95 % interval, since it is made for several types: "
                f"{changes(weak, DAMAGE)} would pass only the interval."
            )
        control = np.log(rates["ratio"][(rates["measure"] == "errors") & (rates["role"] == "control")])
        if len(control):
            text += f" The unaged control differs from the baseline by {np.expm1(control.mean()):+.0%}."
        elif total["change_low"] * total["change_high"] > 0:
            text += " Without an unaged control, that may be the libraries' preparation as well as storage."
    aged = rates[(rates["role"] == "followup") & rates["measure"].isin(list(DAMAGE)) & np.isinf(rates["ratio"])]
    if len(new := aged.groupby("measure")["rate"].mean().loc[lambda rate: rate > 0.001]):
        text += f" The baseline has no {listed(f'{DAMAGE[k]} ({100 * v:.2g}% later)' for k, v in new.items())}."
    if len(ageing := claimed_ageing(tables.storage)):
        return f"{text} For {wording.step}, there is a further change: {changes(ageing, DAMAGE)}."
    return f"{text} No change in the rates was found to depend on {wording.name}."


def many_conditions(tables: StorageTables, wording: Wording) -> list[str]:
    unsure = tables.shares["condition"][tables.shares["error_from"] == "nothing"]
    caveat = f"For {listed(unsure)}: {_ERROR_FROM['nothing']} " * bool(len(unsure))
    return [*_ranking(tables), _exposures(tables.shares, wording), caveat + ONLY_SHARES]


def _ranking(tables: StorageTables, in_full: bool = True) -> list[str]:
    if tables.normalised:
        return [_NORMALISED]
    named = 20 if in_full else 3
    table = tables.conditions[tables.conditions["measure"].isin(_MEASURES)].dropna(subset="estimate")
    names = table["condition"].unique()
    worse, overall = tables.conditions[tables.conditions["worse"]], tables.conditions.query("measure == 'overall'")
    ahead = list(overall["condition"][~overall["worse"]])
    when = (
        f"By {tables.clock.at(table['time'].iloc[0])}"
        if table["time"].nunique() == 1
        else "By each one's last follow-up"
    )
    if len(ahead) == len(names):
        headline = f"{when}, no condition had clearly kept the shares more even than another."
    elif not ahead:
        headline = f"{when}, no condition had kept the shares most even in every respect."
    else:
        headline = f"{when}, {ahead[0]} had kept the shares most even"
        headline += f", but the data cannot tell it from {listed(ahead[1:], named)}." if len(ahead) > 1 else "."
        headline += f" Clearly less even: {listed([name for name in names if name not in ahead], named)}."
    if len(damaged := worse["condition"][worse["measure"] == "errors"]):
        fewest = table["condition"][table["best"] & (table["measure"] == "errors")].iloc[0]
        headline += f" Errors rose clearly more in {listed(damaged, named)} than in {fewest}."
    if len(unusable := worse["condition"][worse["measure"] == "lost"]):
        fewest = table["condition"][table["best"] & (table["measure"] == "lost")].iloc[0]
        headline += f" At equal depth, clearly fewer designs come back in {listed(unusable, named)} than in {fewest}."
    if table["time"].nunique() > 1:
        headline += " The conditions share no time, so those that were stored for longer are at a disadvantage."
    if in_full and (absent := [name for name in tables.compared if name not in names]):
        headline += f" There is no library at that time for {listed(absent)}."
    parts = []
    for measure, rows in table.groupby("measure", sort=False):
        rows = rows.sort_values("estimate").set_index("measure")
        least, most = rows.iloc[0], rows.iloc[-1]
        what = {
            "lost": "The change in the designs that do not come back at equal depth",
            "dropouts": "The change in dropouts at equal depth",
            "drift": "The drift of the shares beyond sampling",
            "errors": "The change in the error rate",
        }[measure]
        parts.append(
            f"{what} runs from {_amount(least)} in {least['condition']} to {_amount(most)} in {most['condition']}."
        )
    return [headline, " ".join(parts)]


def _exposures(shares: pd.DataFrame, wording: Wording, most: int = 12) -> str:
    claimed = shares[shares["claimed"]].sort_values("estimate", key=np.abs, ascending=False)
    large = f" beyond {LEAST_LOSS:.0%}" * bool((share_is_sure(shares["p"]) & ~shares["claimed"]).any())
    if claimed.empty:
        return f"In no condition do the designs' shares of the reads show a clear effect of {wording.name}{large}."
    sizes = (f"{percent_change(row.estimate, row.low, row.high)} in {row.condition}" for row in claimed.itertuples())
    others = f" No other condition shows a clear effect{large}." * bool(len(claimed) < shares["estimate"].count())
    return (
        f"For {wording.step}, a design's share of the reads changed from the baseline to the mean of the follow-ups by "
        f"{listed(sizes, most)}.{others}"
    )


def effects_by_condition(effects: pd.DataFrame, wording: Wording) -> str:
    linked, few = [], []
    for name, rows in effects.groupby("condition", sort=False):
        total = rows.set_index("part").loc["total"]
        if not total.get("converged", True):
            continue
        if pd.isna(total["estimate"]):
            few.append(name)
        elif "total" in claimed_parts(rows):
            ratio, low, high = np.exp(total[["estimate", "low", "high"]].astype(float))
            linked.append(f"{ratio:.2f} (95 % interval {low:.2f} to {high:.2f}) in {name}")
    text = f"In no condition was a clear link found between {wording.name} and failure."
    if linked:
        text = f"For {wording.step}, the hazard ratio of failure is {listed(linked, 12)}."
        text += " No other condition shows a clear link." * (len(linked) + len(few) < effects["condition"].nunique())
    if len(few) == effects["condition"].nunique():
        return f"Too few oligos failed in any condition to link {wording.name} to failure."
    return text + f" Too few oligos failed in {listed(few)} to tell." * bool(few)


def left_out(tables: StorageTables, accounting: pd.DataFrame, blanks: list[str]) -> list[str]:
    """What the comparison could not use, besides the `blanks`, which have warnings of their own."""
    notes, shallow = [], accounting[accounting["shallow"] & ~accounting["library"].isin(blanks)]
    if len(shallow):
        most = shallow["assigned"].max()
        notes.append(f"Left out for having too few reads, {most:,} at most: {listed(shallow['library'], 4)}.")
    for reason, rows in tables.shares[tables.shares["left_out"] != ""].groupby("left_out"):
        notes.append(f"Left out for having {reason}: {listed(rows['condition'], 20)}.")
    if (absent := tables.loss["absent"].max()) > tables.loss["designs"].max() / 100:
        notes.append(
            f"Designs without a read in most libraries, at baseline too: {absent:,}. They count as dropouts in each "
            "library, and so not as lost in storage."
        )
    return notes


def unlike_tubes(loss: pd.DataFrame) -> list[Warned]:
    return [
        Warned.of(
            "unlike",
            rows["library"],
            f"Unlike its replicates in {what}: {listed(rows['library'])}. Of only two replicates, both are named. "
            "Such tubes are kept, and widen the intervals. Take one out of the sample sheet if you know of a fault.",
        )
        for what, rows in loss[loss["unlike"] != ""].drop_duplicates("library").groupby("unlike")
    ]
