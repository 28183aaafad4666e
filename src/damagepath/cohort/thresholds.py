"""The grid of thresholds, and the paper's three criteria for admitting a pair."""

from dataclasses import asdict
from itertools import product

import numpy as np
import pandas as pd

from damagepath.cohort.outcome import CohortReads, read_cohort
from damagepath.cohort.split import read_split
from damagepath.errors import DamagepathError, listed
from damagepath.files.tables import write_result
from damagepath.limits import MIN_EVENTS
from damagepath.settings.inputs import SeriesPaths
from damagepath.settings.stages import GridSettings, OutcomeSettings


def write_thresholds(
    paths: SeriesPaths, split: str, output: str, chosen: OutcomeSettings, grid: GridSettings, needs_fit: bool
) -> None:
    """Too few events stop a run that `needs_fit`. Any other goes on without the paper's analysis, and says why."""
    series, notes = read_cohort(paths, read_split(split)), []
    table = pd.DataFrame() if series.oligos.empty else threshold_grid(series, (chosen.tau, chosen.phi), grid)
    if shortage := _shortage(series, table):
        if needs_fit:
            raise DamagepathError(shortage)
        notes.append(f"The paper's analysis is left out. {shortage}")
    elif not (row := next(table[table["chosen"]].itertuples())).admissible and not series.losses:
        advice = _advice(table)
        notes.append(
            "An oligo fails when more than a share phi of its reads differ from it in more than a share tau of its "
            f"bases. The chosen tau = {row.tau:g} and phi = {row.phi:g} are not admissible by the paper's criteria: "
            f"{row.reason}. {advice}"
        )
    write_result(table, output, "thresholds", {"chosen": asdict(chosen), **asdict(grid)}, notes=notes)


def _shortage(series: CohortReads, table: pd.DataFrame) -> str:
    if not (series.libraries["role"] == "followup").any():
        return "Too few events: every follow-up has too few reads to use. Sequence them again."
    if table.empty:
        depths = ", ".join(
            f"{row.library} {row.assigned / row.designs_seen:.0f}" for row in series.libraries.itertuples()
        )
        return (
            f"Too few events: no oligo passes coverage QC (mean reads per design: {depths}). Sequence deeper, raise "
            "`reads.subsample`, or lower `cohort.min_baseline_reads` and `cohort.min_followup_reads`."
        )
    row = next(table[table["chosen"]].itertuples())
    if series.losses:
        return (
            f"Too few events: {row.events} of {row.n:,} analysed oligos are lost at a follow-up, and the model needs "
            f"{MIN_EVENTS}. Set `cohort.failure: reads`, which counts damage before it leads to loss."
        ) * bool(row.events < MIN_EVENTS)
    return (
        f"Too few events: at tau = {row.tau:g} and phi = {row.phi:g}, {row.events} of {row.n:,} analysed oligos "
        f"fail ({len(series.oligos):,} passed coverage QC), and the model needs {MIN_EVENTS}. Change `cohort.tau` "
        f"and `cohort.phi`, or add reads or follow-up. {_advice(table)}"
    ) * bool(row.events < MIN_EVENTS)


def _advice(table: pd.DataFrame) -> str:
    pairs = [f"({pair.tau:g}, {pair.phi:g})" for pair in table[table["admissible"]].itertuples()]
    return f"Admissible (tau, phi): {listed(pairs, 20)}." if pairs else "No pair of the grid is admissible."


def threshold_grid(series: CohortReads, chosen: tuple[float, float], grid: GridSettings) -> pd.DataFrame:
    rows, most_failing = [], grid.max_baseline_failure
    for tau, phi in sorted({*product(grid.tau, grid.phi), chosen}):
        event = series.outcome(tau, phi)["event"]
        n, events = int(event.notna().sum()), int(event.sum())
        failure_rate, censoring = (len(event) - n) / len(event), (n - events) / n if n else np.nan
        objections = {
            _over(failure_rate, most_failing, "fail at baseline"): failure_rate > most_failing,
            f"{events} events, under {grid.min_events}": events < grid.min_events,
            _over(censoring, grid.max_censoring, "are censored"): censoring > grid.max_censoring,
        }
        reason = "; ".join(text for text, holds in objections.items() if holds)
        rows.append((tau, phi, n, events, censoring, failure_rate, not reason, (tau, phi) == chosen, reason))
    names = ["tau", "phi", "n", "events", "censoring", "baseline_failure_rate", "admissible", "chosen", "reason"]
    return pd.DataFrame(rows, columns=names)


def _over(share: float, limit: float, what: str) -> str:
    if f"{share:.1%}" == f"{limit:.1%}":
        return f"just over {limit:.0%} {what}"
    return f"{share:.1%} {what}, over {limit:.0%}"
