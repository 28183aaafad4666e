"""The paper's model, its variants, and the fits side by side."""

from collections.abc import Sequence

from damagepath.cohort.fit import write_main_fit, write_variant_fit, write_working_points
from damagepath.report.comparison import write_comparison
from damagepath.settings.inputs import CohortPaths, FitPaths
from damagepath.settings.stages import FitSettings, VariantSettings
from damagepath.stored import Stored


def fit(stored: Stored, settings: FitSettings) -> None:
    write_main_fit(stored.named(CohortPaths), stored["accounting"], stored.named(FitPaths), settings)


def fit_variant(stored: Stored, variant: str, settings: VariantSettings) -> None:
    pathways, summary = stored.outputs("fit_variant", variant=variant).values()
    write_variant_fit(stored.series(), stored.baseline(), stored["predictors"], (pathways, summary), settings)


def working_points(stored: Stored, summaries: Sequence[str], study: bool) -> None:
    """The paper's own `study` is also held against its published figures."""
    write_working_points(stored["thresholds"], list(summaries), stored["working_points"])
    if study:
        write_comparison(stored)
