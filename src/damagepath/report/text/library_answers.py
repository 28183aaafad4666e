"""The first screen of a profile, for one library or many."""

import numpy as np
import pandas as pd

from damagepath.errors import listed
from damagepath.files.schemas import RATES
from damagepath.profiling.comparison import compared
from damagepath.profiling.coverage import WANTED_SHARE
from damagepath.report.tables import Tables
from damagepath.report.text.answers import Answer, FirstScreen
from damagepath.report.text.finding import hidden_bases
from damagepath.report.text.forecast import forecast_answers
from damagepath.report.text.molecules import molecules
from damagepath.report.text.phrases import rounded
from damagepath.report.text.profile import NO_CONTEXT, most_fragile
from damagepath.report.text.recovery import depth_advice, recovery_answer
from damagepath.report.text.storage import NEEDS_READS
from damagepath.sites.counts import GROUPS
from damagepath.stats.linear import Z_95

_SCORE = "To see whether sequence predicts these errors, and to score new designs, use `damagepath score`."


def profile_screen(tables: Tables) -> FirstScreen:
    libraries, counted = compared(tables["accounting"], tables["evenness"]), tables.mode.counted
    used = libraries[~libraries["shallow"]]
    first = used.iloc[0]
    if len(libraries) > 1:
        answers = [*([] if counted else [_error_range(used)]), _coverage_range(used), _outliers(libraries)]
    else:
        answers = [
            *([] if counted else [_assigned(first), _errors(first, tables["oligos"], tables["design_errors"])]),
            _coverage(first),
        ]
    if not counted:
        spectrum = tables["site_spectrum"][tables["site_spectrum"]["library"] == first["library"]]
        where = f" in {first['library']}" * (len(libraries) > 1)
        unsure = tables.warned("jackpot", "design_file", library=first["library"])
        answers.append(
            Answer(f"Which sequence is most fragile{where}?", NO_CONTEXT if unsure else most_fragile(spectrum))
        )
    forecast = forecast_answers(tables)
    if not counted and len(libraries) == 1 and not forecast:  # which gives their number too
        answers.append(Answer("How many molecules were read?", molecules(first), "molecules"))
    return FirstScreen([recovery_answer(tables), *forecast, *answers], _next_step(libraries, tables))


def _assigned(library: pd.Series) -> Answer:
    share = np.floor(1000 * (1 - library["unassigned"])) / 1000  # 100 % only if it is all
    drawn = f" that were drawn from {library['input']:,}" * bool(library["input"] > library["sampled"])
    text = f"{share:.1%} of the {library['sampled']:,} reads{drawn} belong to a design."
    return Answer("Are these the pool's reads?", text)


def _errors(library: pd.Series, oligos: pd.DataFrame, by_site: pd.DataFrame) -> Answer:
    """The interval is over designs, since the reads of one may be copies."""
    question = "How many errors do they have?"
    if library[RATES].isna().any():
        return Answer(question, hidden_bases(library) or "No error rate can be given.")
    read, rate = oligos.dropna(subset="observed_error_rate"), library["error_rate"]
    if not rate:
        return Answer(question, "No read has an error.")
    weights = read["reads"] * read["length"] / (read["reads"] * read["length"]).sum()
    spread = np.linalg.norm(weights * (read["observed_error_rate"] - weights @ read["observed_error_rate"]))
    margin = Z_95 * max(spread, np.sqrt(rate / (read["reads"] @ read["length"])))
    digits = int(np.clip(-np.log10(100 * margin) + 1.3, 1, 4))
    low, high = (f"{value:.{digits}%}" for value in (max(rate - margin, 0), rate + margin))
    commonest = library[RATES].astype(float).idxmax().removesuffix("_rate")
    text = f"{rate:.{digits}%} per base (95 % interval {low} to {high}), and {commonest}s affect the most bases."
    if (oftenest := by_site[list(GROUPS)].sum().idxmax()) != f"{commonest}s":
        text += f" Counting a run of bases as one error, {oftenest} are the most frequent."
    return Answer(question, text, "errors")


def _coverage(library: pd.Series) -> Answer:
    lacking = (
        f"{library['no_reads']:,} of {library['designs']:,} designs {'has' if library['no_reads'] == 1 else 'have'}"
    )
    depth = f"at a mean depth of {rounded(library['mean_reads'])}"
    return Answer(
        "Is every design there?",
        f"{lacking} no read, {depth}." if library["no_reads"] else f"Yes, {depth}.",
        "coverage",
    )


def _error_range(libraries: pd.DataFrame) -> Answer:
    question, rates = "How many errors do the libraries have?", libraries.set_index("library")["error_rate"].dropna()
    if libraries[RATES].isna().any(axis=None):
        return Answer(question, "The designs are too alike to give every rate. The table has those that are known.")
    ends = f"from {rates.min():.2%} in {rates.idxmin()} to {rates.max():.2%} in {rates.idxmax()}"
    return Answer(question, f"The median is {rates.median():.2%} per base, and they run {ends}.", "errors")


def _coverage_range(libraries: pd.DataFrame) -> Answer:
    if libraries.get("own_designs", pd.Series()).notna().any():
        own = (f"{row.own_seen:,.0f} of {row.own_designs:,.0f} in {row.library}" for row in libraries.itertuples())
        text = f"The libraries hold different pools. Of each one's own designs, these have reads: {listed(own, 6)}."
        return Answer("Is every design there?", text)
    lacking = libraries.set_index("library")["no_reads"]
    text = (
        f"In the median library {lacking.median():,.0f} of {libraries['designs'].max():,} designs have no read, and "
        f"in {lacking.idxmax()} the most, {lacking.max():,}."
    )
    return Answer("Is every design there?", text if lacking.any() else "Yes, in every library.")


def _outliers(libraries: pd.DataFrame) -> Answer:
    odd, question = libraries[libraries["stands_out"] != ""], "Does any library stand out?"
    if odd.empty:
        return Answer(
            question, f"None of the {len(libraries)} does." if len(libraries) > 3 else "They are too few to tell."
        )
    named = listed((f"{row.library} ({row.stands_out})" for row in odd.itertuples()), 3)
    return Answer(question, f"{len(odd)} of the {len(libraries)} {'does' if len(odd) == 1 else 'do'}: {named}.")


def _next_step(libraries: pd.DataFrame, tables: Tables) -> str:
    counted = tables.mode.counted
    steps = [] if counted else [depth_advice(tables)]
    if libraries["stands_out"].any():
        steps.append("Look into the marked libraries of the table below.")
    if len(libraries) == 1 and not any(steps):  # only presence can be judged
        steps += _toward_all_designs(libraries.iloc[0], tables["evenness"].iloc[0])
    if (libraries["role"] == "followup").any():
        steps.append("To compare the times and conditions, use `damagepath run` with the same options.")
    steps = list(filter(None, steps))
    return " ".join([*steps, NEEDS_READS] if counted else [*steps, _SCORE][:2])


def _toward_all_designs(library: pd.Series, evenness: pd.Series) -> list[str]:
    allowed, needed = (1 - WANTED_SHARE) * evenness["designs"], evenness["reads_for_99"]
    if evenness["no_reads"] <= allowed:
        return []
    if library["input"] > library["sampled"]:
        return ["To look for the missing designs in all reads, set `reads.subsample: 0` in a file for `--config`."]
    if np.isfinite(needed):
        return [f"About {rounded(needed)} reads would see 99 % of the designs."]
    if evenness["no_reads_if_even"] > allowed:
        least = library["sampled"] * -np.log(1 - WANTED_SHARE) / evenness["mean_reads"]
        return [f"Sequence more deeply: an even pool would need {rounded(least)} reads to show 99 % of the designs."]
    return [
        f"At this depth an even pool would lack {evenness['no_reads_if_even']:,.0f} of its designs, so the missing "
        "ones are rare or absent. If you need them, sequence more deeply; and check that all were in the pool."
    ]
