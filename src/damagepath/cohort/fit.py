"""The mediation model on a cohort: the main fit, and its variants."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from damagepath.cohort.outcome import read_cohort
from damagepath.cohort.spectrum import ERROR_BATCH, damage_spectrum
from damagepath.cohort.split import read_assigned, split_reads
from damagepath.designs.contexts import MEDIATORS
from damagepath.errors import DamagepathError
from damagepath.files.tables import read_batches, read_table, write_result, write_table
from damagepath.mediation.analysis import analyse, method_settings
from damagepath.mediation.intake.coding import Coding
from damagepath.mediation.intake.roles import Roles
from damagepath.mediation.result import MediationResult
from damagepath.settings.inputs import CohortPaths, FitPaths, LibraryPaths, SeriesPaths
from damagepath.settings.stages import FitSettings, ModelSettings, VariantSettings

logger = logging.getLogger(__name__)
# Names that no column of a design table is likely to have.
_TIME, _EVENT = "failure time", "failure event"


@dataclass(frozen=True)
class Cohort:
    """The analysed oligos, indexed by name, with the exposure standardised unless it is text, or 0 and 1."""

    table: pd.DataFrame
    roles: Roles

    @classmethod
    def of(cls, predictors: pd.DataFrame, spectrum: pd.DataFrame, outcome: pd.DataFrame) -> "Cohort":
        analysed = outcome[outcome["status"] == "analysed"].set_index("oligo")
        table = pd.DataFrame({_TIME: analysed["time"], _EVENT: analysed["event"].astype(bool)})
        table = table.join(predictors.set_index("oligo")).join(spectrum.set_index("oligo"))
        _, exposure, *covariates = predictors.columns
        if table[exposure].dtype.kind != "O" and table[exposure].std() > 0 and not table[exposure].isin((0, 1)).all():
            table[exposure] = (table[exposure] - table[exposure].mean()) / table[exposure].std()
        # A covariate that only the dropped oligos varied in has nothing left to adjust for.
        covariates = [name for name in covariates if table[name].nunique() > 1]
        return cls(table, Roles(_TIME, _EVENT, exposure, list(MEDIATORS), covariates, []))

    @classmethod
    def read(cls, paths: CohortPaths) -> "Cohort":
        return cls.of(*map(read_table, (paths.predictors, paths.spectrum, paths.outcome)))

    def fit(self, settings: ModelSettings, c_index: bool = True) -> MediationResult:
        ties = None if settings.ties == "preset" else settings.ties
        changes = {name: getattr(settings, name) for name in ("screening", "level", "seed", "device")}
        # What runs through all kinds of damage is the oligo's overall quality, which is the mediator itself.
        chosen = method_settings(
            settings.method, settings.preset, ties, c_index, hidden_factors=0, any_table=False, **changes
        )
        return analyse(self.table, self.roles, Coding(), chosen)


def write_main_fit(paths: CohortPaths, accounting: str, outputs: FitPaths, settings: FitSettings) -> None:
    cohort = Cohort.read(paths)
    result = cohort.fit(settings)
    own = "The direct and indirect effects"  # the corrected ones may differ
    notes = result.summary["notes"].iloc[0].replace(own, f"By the paper's method, {own.lower()}").splitlines()
    if dropped := [name for name in read_table(paths.predictors).columns[2:] if name not in cohort.roles.covariates]:
        notes.append(f"Constant among the analysed oligos, and so not adjusted for: {', '.join(dropped)}.")
    simulated = bool(read_table(accounting)["simulated"].any() or settings.simulated)
    adjustment = pd.DataFrame({"oligo": cohort.table.index, "adjustment": result._adjustment})
    write_table(adjustment, outputs.adjustment, "adjustment", settings)
    write_result(result.diagnostics, outputs.diagnostics, "diagnostics", settings)
    write_result(result.pathways, outputs.pathways, "pathways", settings, simulated=simulated)
    write_result(result.summary.assign(simulated=simulated), outputs.summary, "summary", settings, notes=notes)


def write_variant_fit(
    paths: SeriesPaths, baseline: LibraryPaths, predictors: str, outputs: tuple[str, str], settings: VariantSettings
) -> None:
    """The analysis from the split onwards, under settings that differ from the main fit's in one respect."""
    split = split_reads(read_assigned(baseline.alignments), settings.seed)
    series = read_cohort(paths, split)
    errors, unknown = (read_batches(path, ERROR_BATCH) for path in (baseline.errors, baseline.unknown))
    spectrum = damage_spectrum(series.oligos, split, errors, unknown, settings.indels)
    cohort = Cohort.of(read_table(predictors), spectrum, series.outcome(settings.tau, settings.phi))
    try:
        result = cohort.fit(settings, c_index=False)
        pathways, summary, notes = result.pathways, result.summary, []
    except DamagepathError as error:
        # Another split may leave too few events, which is no reason to lose the main result.
        pathways, summary, notes = (pd.DataFrame(), pd.DataFrame(), [f"A variant of the fit was not possible: {error}"])
        logger.warning(notes[0])
    write_table(pathways, outputs[0], "pathways", settings)
    write_table(summary, outputs[1], "summary", settings, notes=notes)


def write_working_points(thresholds: str, summaries: Sequence[str], output: str) -> None:
    """`summaries` has a fit for each pair that is admissible or chosen, in the grid's order."""
    grid = read_table(thresholds).query("admissible or chosen").reset_index(drop=True)
    columns = ["selected", "significant", "gamma", "indirect"]
    fits = pd.concat([read_table(path, columns).reindex([0]) for path in summaries], ignore_index=True)
    table = grid[["tau", "phi", "n", "events", "censoring", "admissible", "chosen"]].join(fits)
    write_result(table, output, "working_points", {})
