"""Failure at the chosen thresholds, and at all others of the grid."""

from damagepath.cohort.describe import write_descriptions
from damagepath.cohort.outcome import write_outcome
from damagepath.cohort.thresholds import write_thresholds
from damagepath.settings.stages import GridSettings, OutcomeSettings
from damagepath.stored import Stored


def outcome(stored: Stored, settings: OutcomeSettings) -> None:
    write_outcome(stored.series(), stored["split"], stored["outcome"], settings)
    write_descriptions(stored["predictors"], stored["outcome"], stored["covariates"], stored["survival"])


def thresholds(stored: Stored, chosen: OutcomeSettings, grid: GridSettings, needs_fit: bool) -> None:
    write_thresholds(stored.series(), stored["split"], stored["thresholds"], chosen, grid, needs_fit)
